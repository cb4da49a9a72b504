"""A flat slab on one column, as it is tested for punching."""

import math
from itertools import pairwise

from nlfea.errors import InputError, suggestion
from nlfea.materials import grades
from nlfea.members.rules import KILONEWTON, MAX_STEEL_RATIO, MaterialList, require_tie, with_checked_arguments
from nlfea.model.actions import Load, Support
from nlfea.model.materials import Elastic
from nlfea.model.model import Model
from nlfea.model.regions import Region
from nlfea.model.settings import Focus, MeshSettings

_SHAPES = ("square", "round")
_CELLS_OVER_DEPTH = 3
# Parts of h: how far the slab runs past its supports, and how far from the column its cells stay small.
_OVERHANG, _FINE_ZONE = 1.0, 0.5
# The straight sides of an eighth of a circle.
_SIDES_OF_SLAB, _SIDES_OF_COLUMN = 3, 2
# The corners of a square slab lift off, so it bears on this middle part of each side.
_BEARING_PART = 0.5

Plan = list[tuple[float, float]]


def _edge(shape: str, width: float, sides: int) -> Plan:
    """An eighth of a square or circle, from the x axis to the diagonal."""
    if shape == "square":
        return [(width / 2, 0.0), (width / 2, width / 2)]
    turns = [n * math.pi / 4 / sides for n in range(sides + 1)]
    return [(width / 2 * math.cos(turn), width / 2 * math.sin(turn)) for turn in turns]


def _shape(name: str, given: str) -> str:
    word = str(given).strip().lower()
    if word not in _SHAPES:
        raise InputError(f"{name}: unknown shape {given!r:.40}. {suggestion(word, _SHAPES)}")
    return word


def _diagonal_face(corner: tuple[float, float], low: float, high: float) -> Support:
    return Support(over=[(0, 0, low), (*corner, low), (*corner, high)], fix=["normal"], name="symmetry")


@with_checked_arguments("h", "d", "span", "column")
def flat_slab(
    *,
    h: float,
    d: float,
    span: float,
    column: float,
    fc: float,
    rho: float,
    fy: float,
    support_shape: str = "square",
    column_shape: str = "square",
    aggregate: float | None = None,
    size: float | None = None,
) -> Model:
    """Build the model of a flat slab on one column, as it is tested for punching.

    The model is a solid: an eighth of the slab, with an elastic column that presses on it from above. The whole
    column carries 1 kN, so the load factor is the column's load in kN. The slab has no shear steel.
    Every steel hardens by 150 MPa and breaks at a strain of 10 %. "Validation" in the manual lists the other
    assumptions.

    Args:
        h: The thickness of the slab, in mm.
        d: The effective depth, from the compressed face to the centre of the tension steel, in mm.
        span: The side or the diameter of the line of supports, in mm.
        column: The side or the diameter of the column, in mm.
        fc: The mean cylinder strength of the concrete, in MPa, such as a test report gives.
        rho: The area of the tension steel in each direction, per unit width and over `d`, as a fraction.
        fy: The mean yield strength of that steel, in MPa.
        support_shape: The shape of the line of supports: `"square"` or `"round"`.
        column_shape: The shape of the column: `"square"` or `"round"`.
        aggregate: The size of the largest grain, in mm. The default is 16 mm.
        size: The size of the cells near the column, in mm. The default is `h / 3`. Cells grow outwards.

    Returns:
        A solid model, for `run`.

    Raises:
        InputError: If a value is not plausible, or the sizes do not fit together.

    Examples:
        >>> import nlfea as nl
        >>> slab = nl.flat_slab(h=150, d=120, span=1800, column=250, fc=30, rho=0.012, fy=550)
        >>> slab.loads[0].force  # an eighth of 1 kN
        (0.0, 0.0, -125.0)
    """
    require_tie(h, d, rho)
    support_shape, column_shape = _shape("support_shape", support_shape), _shape("column_shape", column_shape)
    head, line = _edge(column_shape, column, _SIDES_OF_COLUMN), _edge(support_shape, span, _SIDES_OF_SLAB)
    if column >= span or head[-1][0] >= line[-1][0]:
        raise InputError(f"column: {column:g} mm does not fit inside the supports. Check it and span.")
    layer = 2 * (h - d)
    if layer >= h or rho * d / layer > MAX_STEEL_RATIO:
        raise InputError(f"d: the steel does not fit at {d:g} mm in a slab of {h:g} mm. Check h, d and rho.")
    rim = _edge(support_shape, span + 2 * _OVERHANG * h, _SIDES_OF_SLAB)
    materials = MaterialList(fc, aggregate=aggregate)
    materials["column"] = Elastic(E=grades.Eci(fc))
    steel = [smeared for angle in (0, 90) for smeared in materials.layer("fy", fy, rho * d / layer, angle)]
    if support_shape == "square":
        line = [line[0], (span / 2, _BEARING_PART * span / 2)]
    top = h + column / 2
    return Model(
        title="An eighth of a flat slab",
        materials=dict(materials),
        regions=[
            Region(outline=[(0, 0), *rim], extrude=(0, layer), material="concrete", reinforcement=steel, name="steel"),
            Region(outline=[(0, 0), *rim], extrude=(layer, h), material="concrete", name="slab"),
            Region(outline=[(0, 0), *head], extrude=(h, top), material="column", name="column"),
        ],
        supports=[
            *(Support(along=((*start, 0), (*end, 0)), fix=["z"]) for start, end in pairwise(line)),
            Support(symmetry={"y": 0}, name="symmetry"),
            _diagonal_face(rim[-1], 0, h),
            _diagonal_face(head[-1], h, top),
        ],
        loads=[Load(at=(0, 0, top), force=(0, 0, -KILONEWTON / 8), name="column")],
        mesh=MeshSettings(
            size=size or h / _CELLS_OVER_DEPTH, focus=Focus(at=(0, 0), radius=column / 2 + _FINE_ZONE * h)
        ),
    )
