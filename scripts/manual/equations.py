"""Equations as MathML, which a browser typesets without a script."""

import html
import re

from latex2mathml.converter import convert
from tex_style import in_tex_style

# As pymdownx.arithmatex marks them.
_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_CODE = re.compile(r"<(code|pre)\b.*?</\1>", re.DOTALL)
# latex2mathml passes on what it does not know as if it were a symbol.
_NOT_CONVERTED = re.compile(r"\\[a-zA-Z]*|<mi>&(?:amp;)?</mi>")
_MISSED_EQUATION = re.compile(r"\$\$.{0,40}|\$[^$<\n]*[\\_^][^$<\n]*\$")


def mathml(latex: str, is_block: bool) -> str:
    """Raises ValueError if any part of the equation is not understood."""
    braces = re.sub(r"\\.", "", latex)
    if braces.count("{") != braces.count("}"):
        raise ValueError("its braces do not match")
    # latex2mathml knows `aligned` by another name, and sets a single upright letter in italics.
    latex = re.sub(r"\\mathrm\{([a-zA-Z])\}", r"\\text{\1}", latex.replace("{aligned}", "{align*}"))
    try:
        converted: str = convert(latex, display="block" if is_block else "inline")
    except Exception as error:  # its errors have no common base
        raise ValueError(f"latex2mathml raised {type(error).__name__}") from error
    if unknown := _NOT_CONVERTED.search(converted):
        raise ValueError(f"latex2mathml does not know {unknown[0]}")
    # It also leaves the signs of XML as they are in text.
    return in_tex_style(re.sub(r"&(?!#?\w+;)", "&amp;", re.sub(r"<(?![/a-z])", "&lt;", converted)))


def with_mathml(page: str) -> tuple[str, list[str]]:
    """The HTML of a page with its equations converted, and what is wrong with them."""
    problems = []

    def replace(found: re.Match[str]) -> str:
        tag, latex = found[1], html.unescape(found[2]).strip()
        try:
            return f'<{tag} class="equation">{mathml(latex, tag == "div")}</{tag}>'
        except ValueError as error:
            problems.append(f"the equation '{latex}' cannot be typeset: {error}.")
            return ""

    page = _EQUATION.sub(replace, page)
    for missed in _MISSED_EQUATION.findall(_CODE.sub("", page)):
        problems.append(f"'{missed}' was not taken as an equation. Put blank lines round $$, and no space inside $.")
    return page, problems
