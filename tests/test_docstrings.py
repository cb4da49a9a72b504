"""The API reference is built from docstrings. So each public name has a complete one, with an example that runs."""

import dataclasses
import doctest
import inspect
import re
import runpy

import matplotlib.pyplot as plt
import pytest
from helpers import ROOT

import nlfea
from nlfea.materials import registry
from nlfea.model.base import Part
from nlfea.model.io.descriptions import key_descriptions
from nlfea.model.io.schema import model_schema

public_members = runpy.run_path(str(ROOT / "scripts" / "manual" / "public_names.py"))["public_members"]
each_public_name = pytest.mark.parametrize("name", nlfea.__all__)


def described(docstring, section):
    """The names that have a text in a section such as `Args:`."""
    found = re.search(rf"^{section}:\n((?:(?: .*)?\n)+)", f"{docstring}\n", re.MULTILINE)
    return set(re.findall(r"^    \*{0,2}(\w+)(?: \(.*\))?:\s+\S", found[1] if found else "", re.MULTILINE))


def gaps_of_function(label, function):
    docstring, signature = inspect.getdoc(function), inspect.signature(function)
    if not docstring:
        yield f"{label} has no docstring"
    elif differing := (signature.parameters.keys() - {"self", "cls"}) ^ described(docstring, "Args"):
        yield f"{label}: the parameters and Args differ in {sorted(differing)}"


def public_attributes(cls):
    if issubclass(cls, Part):
        return set()  # its keys have docstrings of their own
    if dataclasses.is_dataclass(cls):
        names = [field.name for field in dataclasses.fields(cls)]
    else:
        names = [name for base in cls.__mro__ for name in inspect.get_annotations(base)]
        for base in cls.__mro__:
            if base.__module__.startswith("nlfea.") and "__init__" in vars(base):
                names += re.findall(r"\bself\.(\w+)(?=[\w., ]*(?::[^=\n]+)? = )", inspect.getsource(base.__init__))
    return {name for name in names if not name.startswith("_")}


def gaps_of_class(name, cls):
    if missing := public_attributes(cls) - described(inspect.getdoc(cls), "Attributes"):
        yield f"{name}: Attributes lacks {sorted(missing)}"
    for member, defined in public_members(cls).items():
        if callable(getattr(cls, member)):
            yield from gaps_of_function(f"{name}.{member}", getattr(cls, member))
        # The reference does not look for the docstring of an overridden member in the base class.
        if not defined.__doc__:
            yield f"{name}.{member} has no docstring of its own"


@each_public_name
def test_the_docstring_is_complete(name):
    item = getattr(nlfea, name)
    docstring = inspect.cleandoc(item.__doc__ or "")
    assert re.search(r"^Examples:\n(?s:.*)>>> ", docstring, re.MULTILINE), "it has no example"
    if inspect.isclass(item):
        assert not list(gaps_of_class(name, item))
    else:
        assert not list(gaps_of_function(name, item))
        assert "\nReturns:\n" in docstring or inspect.signature(item).return_annotation in (None, "None")


def test_every_model_key_is_described():
    def subclasses(cls):
        return [found for child in cls.__subclasses__() for found in (child, *subclasses(child))]

    tables = [part for part in subclasses(Part) if part.__name__ in {"Model", *model_schema()["definitions"]}]
    undescribed = {part.__name__: part.model_fields.keys() - key_descriptions(part).keys() for part in tables}
    assert tables and not {name: keys for name, keys in undescribed.items() if keys}


@pytest.fixture
def leaving_no_trace(monkeypatch):
    """Examples register laws and open figures."""
    monkeypatch.setattr(registry, "_LAWS", dict(registry._LAWS))
    yield
    plt.close("all")


@each_public_name
def test_the_examples_run(name, leaving_no_trace, blank_figures):
    item, runner, failures = getattr(nlfea, name), doctest.DocTestRunner(verbose=False), []
    members = public_members(item) if inspect.isclass(item) else {}
    for label, documented in {name: item, **members}.items():
        examples = doctest.DocTestParser().get_doctest(
            documented.__doc__ or "", {"__name__": "__main__"}, label, None, 0
        )
        runner.run(examples, out=failures.append)
    assert not failures, "".join(failures)
