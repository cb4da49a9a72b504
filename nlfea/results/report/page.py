"""Writing a report, and showing its opening in a notebook."""

import datetime
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from nlfea.results.folder import write_whole, writing_to
from nlfea.results.report.content import Content, drawn
from nlfea.version import VERSION

if TYPE_CHECKING:
    from jinja2 import Environment

REPORT = "report.html"


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader

    loader = FileSystemLoader(Path(__file__).parent / "templates")
    return Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def write_page(folder: Path, title: str, content: Content) -> Path:
    values = {"title": title or "Untitled model", "version": VERSION, "date": datetime.date.today()}
    with writing_to(folder):
        write_whole(folder / REPORT, _templates().get_template("report.html").render(content=content, **values))
    return folder / REPORT


def card(words: str, warnings: list[str], draw: Callable[[Path], object] | None = None) -> str:
    """For `_repr_html_`: a summary, and the picture that `draw` saves."""
    picture = draw and drawn(draw, words.partition("\n")[0])
    return _templates().get_template("card.html").render(words=words, warnings=warnings, picture=picture)
