"""The API reference. docs/api.md groups the public names, and mkdocstrings shows the docstring of each."""

import inspect
import json
import re
from collections.abc import Iterator

from keys_page import link_to_keys
from public_names import public_members

import nlfea
from nlfea.model.base import Part

_NAMES = re.compile(r"^Names: ((?:.+\n)+)", re.MULTILINE)
_SECTION_TITLE = '<p><span class="doc-section-title">'


def _names_in(text: str) -> list[str]:
    return re.findall(r"`(\w+)`", text)


def misplaced_names(page: str) -> Iterator[str]:
    """Each public name must stand in exactly one group."""
    listed = _names_in("".join(_NAMES.findall(f"{page}\n")))
    for name in sorted({*listed, *nlfea.__all__}):
        if name not in nlfea.__all__:
            yield f"`{name}` is not in nlfea.__all__. Remove it."
        elif listed.count(name) != 1:
            yield f"`{name}` is listed {listed.count(name)} times. Put it into one of the lists after 'Names:'."


def _entry(name: str) -> str:
    item = getattr(nlfea, name)
    path, anchor, keys = f"nlfea.{name}", "", ""
    if name == "design":  # read from the source, nlfea.design is the subpackage
        path, anchor = f"{item.__module__}.{name}", f"[](){{#{path}}}\n\n"
    members = list(public_members(item)) if inspect.isclass(item) else []
    options: dict[str, object] = {"members": members or False}
    if inspect.isclass(item) and issubclass(item, Part):
        keys = f"\n\nIts arguments are the keys of {link_to_keys(item)}.\n{{ .arguments }}"
    return f"{anchor}::: {path}\n    options: {json.dumps(options)}{keys}"


def _group(found: re.Match[str]) -> str:
    names = [name for name in _names_in(found[1]) if name in nlfea.__all__]
    links = " ".join(f"[`{name}`](#nlfea.{name})" for name in names)
    return "\n\n".join([f"{links}\n{{ .names }}", *map(_entry, names)]) + "\n"


def api_page(page: str) -> str:
    """The page with the reference of each name in the place of the lists of names."""
    return _NAMES.sub(_group, page)


def with_arguments_first(html: str) -> str:
    """Moves the paragraph on a model class's keys from below its methods to the front of its examples."""
    entries = re.split(r"(?=<h3 )", html)
    for index, entry in enumerate(entries):
        if keys := re.search(r'<p class="arguments">.*?</p>', entry, re.DOTALL):
            before, section, after = entry.replace(keys[0], "").partition(_SECTION_TITLE)
            entries[index] = f"{before}{keys[0]}{section}{after}"
    return "".join(entries)
