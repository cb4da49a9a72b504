"""Writing a report, and showing its opening in a notebook."""

import datetime
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from nlfea.model.model import Model
from nlfea.results.folder import write_whole, writing_to
from nlfea.results.report.content import Content, drawn, in_units
from nlfea.us_units.choice import units_of
from nlfea.version import VERSION

if TYPE_CHECKING:
    from jinja2 import Environment

REPORT = "report.html"


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader

    loader = FileSystemLoader(Path(__file__).parent / "templates")
    return Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def write_page(folder: Path, subject: Model | str, content: Content) -> Path:
    """`subject` is its title, or a model with a title and units."""
    title, units = (subject, units_of(None)) if isinstance(subject, str) else (subject.title, units_of(subject))
    content = in_units(content, units)
    values = {"title": title or "Untitled model", "version": VERSION, "date": datetime.date.today()}
    values |= {"content": content, "is_us": units.is_us}
    with writing_to(folder):
        write_whole(folder / REPORT, _templates().get_template("report.html").render(values))
    return folder / REPORT


def card(
    words: str, warnings: list[str], draw: Callable[[Path], object] | None = None, model: Model | None = None
) -> str:
    """For `_repr_html_`: a summary in the units of the model, and the picture that `draw` saves."""
    units = units_of(model)
    words, warnings = units.text(words), [units.text(warning) for warning in warnings]
    picture = draw and drawn(draw, words.partition("\n")[0])
    return _templates().get_template("card.html").render(words=words, warnings=warnings, picture=picture)
