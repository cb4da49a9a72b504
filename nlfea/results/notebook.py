"""A model as a notebook shows it."""

from functools import partial

from nlfea.errors import InputError
from nlfea.fem.structure import build_structure
from nlfea.model.model import Model
from nlfea.results.layout import layout_of
from nlfea.results.plots.figures import model_figure
from nlfea.results.report.page import card


def model_card(model: Model) -> str:
    """Of several load cases, the first is drawn."""
    tables = ("regions", "bars", "supports", "loads", "load_cases")
    counts = ", ".join(f"{name.replace('_', ' ')}: {len(items)}" for name in tables if (items := getattr(model, name)))
    words = f"{model.title or 'Model'}. {'Plane stress' if model.dimension == 2 else 'Solid'}; {counts}."
    try:
        structure = build_structure(model.for_case(model.case_names()[0]))
    except InputError as error:
        return card(words, [f"It cannot be analysed: {error}"], model=model)
    return card(words, structure.warnings, partial(model_figure, layout_of(structure)), model)
