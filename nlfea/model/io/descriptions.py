"""What the tables and keys of a model mean, for the JSON Schema and the manual.

Each key is described by the string under its field. pydantic's `use_attribute_docstrings` would parse the source on
every import, which adds 0.1 s to each command. So the source is parsed here, and only when a description is asked for.
"""

import ast
import inspect
import re
import sys
from functools import cache
from itertools import pairwise

from nlfea.model.base import Part

# The heading of a docstring's section, such as "Examples:".
_SECTION = re.compile(r"^[A-Z]\w+:$", re.MULTILINE)


def _unwrapped(docstring: str) -> str:
    """With each paragraph on one line."""
    return "\n\n".join(" ".join(paragraph.split()) for paragraph in docstring.strip().split("\n\n"))


@cache
def _described_in(module: str) -> dict[str, dict[str, str]]:
    """The descriptions in one module, by class and key."""
    found: dict[str, dict[str, str]] = {}
    for node in ast.parse(inspect.getsource(sys.modules[module])).body:
        if isinstance(node, ast.ClassDef):
            for pair in pairwise(node.body):
                match pair:
                    case ast.AnnAssign(target=ast.Name(id=key)), ast.Expr(value=ast.Constant(value=str(text))):
                        found.setdefault(node.name, {})[key] = _unwrapped(text)
    return found


def key_descriptions(part: type[Part]) -> dict[str, str]:
    """The description of each key of a table, in Markdown. Inherited keys are included."""
    found: dict[str, str] = {}
    for base in reversed(part.__mro__):
        if issubclass(base, Part):
            found |= _described_in(base.__module__).get(base.__name__, {})
    return {key: found[key] for key in part.model_fields if key in found}


def table_description(part: type[Part]) -> str:
    """The docstring of a table's class, without its examples."""
    return _unwrapped(_SECTION.split(inspect.cleandoc(part.__doc__ or ""))[0])
