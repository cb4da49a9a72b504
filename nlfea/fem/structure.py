"""A model made ready for analysis."""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.fem.bar_pieces import BarPieces, cut_bars
from nlfea.fem.blocks.bars import bar_blocks
from nlfea.fem.blocks.bearings import Bearings
from nlfea.fem.blocks.block import Block
from nlfea.fem.blocks.bond_springs import BondSprings
from nlfea.fem.blocks.cells import cell_blocks
from nlfea.fem.bond.bar_bond import BarBond
from nlfea.fem.bond.layout import BondLayout
from nlfea.fem.bond.slip import Slips
from nlfea.fem.boundary.actions import Boundary, build_boundary
from nlfea.fem.boundary.constraints import Reduction
from nlfea.fem.boundary.places import Places, PlanePlaces, axis_vector
from nlfea.fem.boundary.solid_places import SolidPlaces
from nlfea.fem.boundary.stability import RigidMotions, refuse_rigid_motion
from nlfea.fem.boundary.tipping import tipping_factors
from nlfea.fem.embedment import embedded
from nlfea.fem.points import Points, build_points, node_weights
from nlfea.fem.unknowns import Numbering
from nlfea.fem.updater import StepUpdater
from nlfea.materials.driver import instructions_of
from nlfea.materials.registry import is_from_outside
from nlfea.meshing.build import build_mesh
from nlfea.meshing.halving import Halving, halve
from nlfea.meshing.mesh import Mesh
from nlfea.meshing.resolving import resolved
from nlfea.meshing.solid_build import build_solid_mesh
from nlfea.model.geometry import Outline
from nlfea.model.model import Model
from nlfea.model.stages import StagePlan


@dataclass(frozen=True)
class Structure:
    """`monitors` is (monitors, dofs). `blocks` hold the materials' state, so a structure serves one run."""

    model: Model
    mesh: Mesh
    body: Outline
    places: Places
    pieces: BarPieces
    points: Points
    numbering: Numbering
    halving: Halving
    blocks: list[Block]
    boundary: Boundary
    reduction: Reduction
    monitors: Floats
    warnings: list[str]
    bar_bond: BarBond
    bearings: Bearings | None
    tipping_factors: list[float]  # of each stage
    updaters: list[StepUpdater]

    @property
    def unknowns(self) -> int:
        return self.reduction.expansion.shape[1]

    @property
    def is_displacement_driven(self) -> bool:
        return bool(self.reduction.prescribed[-1].any())


def _meshed(model: Model) -> tuple[Places, list[str]]:
    if model.dimension == 2:
        mesh, body, warnings = build_mesh(model)
        return PlanePlaces(mesh, body, np.array([region.depth for region in model.regions])), warnings
    solid, warnings = build_solid_mesh(model)
    return SolidPlaces(solid), warnings


def _ignored_keys(model: Model) -> list[str]:
    return [
        f"materials.{name}: the law '{vars(material)['law']}', as it is set up here, ignores {' and '.join(keys)}. "
        f"Remove {'that key' if len(keys) == 1 else 'those keys'}, or change the law."
        for name, material in model.materials.items()
        if any(region.material == name for region in model.regions) and (keys := material._ignored_keys())
    ]


def build_structure(model: Model) -> Structure:
    """Mesh and check a model. No kernel is compiled for this."""
    model = resolved(model)
    places, warnings = _meshed(model)
    mesh, body = places.mesh, places.body
    pieces = cut_bars(model.bars, places.finder, body.tolerance)
    points, numbering = embedded(model, mesh.regions, build_points(model, mesh, pieces)), Numbering(*mesh.nodes.shape)
    for law in (*points.concrete_laws, *points.steel_laws):
        if is_from_outside(type(law)):
            instructions_of(law, mesh.dimension)
    layout = BondLayout(model, places, pieces, points)
    slips = Slips(layout, numbering)
    boundary = build_boundary(model, places, numbering, node_weights(model, mesh, points.concrete), slips.on_tip)
    motions = RigidMotions(mesh, numbering, boundary.plates)
    refuse_rigid_motion(mesh, motions, boundary)
    # Several load cases on one mesh are no loading of their own.
    tipping = tipping_factors(motions, numbering, boundary, StagePlan(model).names) if len(model.load_cases) < 2 else []
    bar_bond = BarBond(layout, slips, numbering, boundary)
    bearings = Bearings(boundary.springs, numbering) if boundary.springs else None
    boundary.constraints += bearings.constraints if bearings else []
    reduction = Reduction(boundary.constraints, numbering, len(boundary.forces), len(boundary.holders))
    if not reduction.expansion.shape[1]:
        raise InputError("mesh: every node is held, so there is nothing to solve. Make mesh.size smaller.")
    working = numbering.vector(boundary.forces[-1]) @ reduction.expansion
    # Several load cases on one mesh may well cancel out.
    if (
        len(model.load_cases) < 2
        and not reduction.prescribed[-1].any()
        and np.abs(working).sum() <= 1e-9 * boundary.load
    ):
        raise InputError(
            "loads: the rising loads are zero, cancel out, or go straight into a support. "
            "Give a force that the concrete has to carry."
        )
    monitors = [
        numbering.mean_along(*places.at(np.array(monitor.at)), axis_vector(monitor.direction, mesh.dimension))
        for monitor in model.monitors
    ]
    rows = np.array([numbering.vector([terms]) for terms in monitors]).reshape(-1, numbering.count)
    warnings = list(dict.fromkeys([*model._import_warnings, *warnings, *boundary.warnings, *_ignored_keys(model)]))
    halving = halve(mesh.corners)
    bond_springs = BondSprings(layout, slips) if any(bar.slip for bar in model.bars) else None
    updaters: list[StepUpdater] = [
        one for one in (bar_bond.tendons, bar_bond.anchorages, bond_springs, bearings) if one
    ]
    blocks = [
        *cell_blocks(model, mesh, numbering, points, halving.boxes),
        *bar_blocks(mesh, numbering, bar_bond, halving.boxes),
        *(springs.block for springs in (bond_springs, bearings) if springs),
    ]
    return Structure(
        model, mesh, body, places, pieces, points, numbering, halving, blocks, boundary, reduction, rows, warnings,
        bar_bond, bearings, tipping, updaters,
    )  # fmt: skip
