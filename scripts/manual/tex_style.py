"""Mends the MathML of latex2mathml where a browser would set it otherwise than TeX does."""

import unicodedata
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_THIN_SPACE = "0.167em"
_OPENING, _CLOSING = {"(", "[", "{", "\u27e8"}, {")", "]", "}", "\u27e9"}
_BARS = {"|", "\u2016"}
_SIGNS = {"+", "\u2212", "±"}
_SCRIPTS = {"msub", "msup", "msubsup"}
_STYLES = {"bold": "BOLD", "bold-italic": "BOLD ITALIC"}


def _base(item: Element) -> Element:
    return item[0] if item.tag in _SCRIPTS else item


def _is_function(item: Element) -> bool:
    name = _base(item).text or ""
    return _base(item).tag in ("mi", "mo") and len(name) > 1 and name.isalpha()


def _ends_a_term(item: Element | None) -> bool:
    return item is not None and (_base(item).tag != "mo" or _base(item).text in _CLOSING | _BARS)


def _space(operator: Element, left: bool = False, right: bool = False) -> None:
    operator.tag = "mo"
    operator.set("lspace", _THIN_SPACE if left else "0")
    operator.set("rspace", _THIN_SPACE if right else "0")


def _space_row(row: Element) -> None:
    items = [item for item in row if item.tag != "mspace"]
    for before, item, after in zip([None, *items], items, [*items[1:], None], strict=False):
        base = _base(item)
        if _is_function(item):
            _space(base, _ends_a_term(before), _ends_a_term(after))
        elif base.text in _BARS | {"/"}:
            _space(base)
            base.attrib.setdefault("stretchy", "false")
        elif base.text in _SIGNS and before is not None and not _ends_a_term(before):
            _space(base)


def _in_bold(letter: str, style: str) -> str:
    """Chromium knows no styles, but Unicode has each letter in each of them."""
    name = unicodedata.name(letter, "").replace("LATIN ", "").replace("GREEK ", "").replace("LETTER ", "")
    try:
        return unicodedata.lookup(f"MATHEMATICAL {style} {name}")
    except KeyError:
        return letter


def _style_letter(letter: Element) -> None:
    text = letter.text or ""
    if style := _STYLES.get(letter.get("mathvariant", "")):
        letter.text = "".join(_in_bold(one, style) for one in text)
        del letter.attrib["mathvariant"]
    elif len(text) == 1 and unicodedata.name(text, "").startswith("GREEK CAPITAL"):
        letter.set("mathvariant", "normal")


def in_tex_style(mathml: str) -> str:
    """With thin spaces round functions, none round signs, bars and slashes, and upright or bold letters."""
    root = ElementTree.fromstring(mathml)
    for item in root.iter():
        item.tag = item.tag.rpartition("}")[2]  # HTML needs no namespace
    for row in [item for item in root.iter() if item.tag in ("mrow", "mtd", "mstyle")]:
        _space_row(row)
    for letter in root.iter("mi"):
        _style_letter(letter)
    return ElementTree.tostring(root, encoding="unicode", method="html")
