"""Tables for the generated pages."""

from collections.abc import Iterable, Sequence


def _row(cells: Iterable[str]) -> str:
    # Python-Markdown takes a bar between backticks as text, and so needs no escape there.
    return f"| {' | '.join(cells)} |".replace("\n", " ")


def table(style: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """`style` is a class of docs/assets/manual.css, which sets the widths of the columns."""
    lines = "\n".join(map(_row, [headings, ["---"] * len(headings), *rows]))
    return f'<div class="reference {style}" markdown>\n\n{lines}\n\n</div>'
