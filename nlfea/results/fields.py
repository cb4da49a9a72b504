"""The fields of a step: on nodes, as means over cells, and on pieces of bar."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from nlfea.arrays import Booleans, Floats, Records
from nlfea.fem.elements.interpolation import samples_at
from nlfea.fem.means import weighted_means
from nlfea.fem.structure import Structure
from nlfea.fem.tensors import principal_directions, principal_values
from nlfea.materials.principal import principal
from nlfea.materials.tensors import Tensor, dimension_of
from nlfea.solver.load_path import Step

_PRINCIPAL_FIELDS = ("principal_stress", "principal_strain", "principal_directions")
# Results from before release 1.1 lack these.
CRACK_SHEAR_FIELDS = ("crack_slip", "crack_shear_stress", "crack_normal_stress")
BOND_FIELDS = ("bond_stress", "bar_slip", "anchorage_use")
_MEANS_AS_READ = ("stress", "strain", "crack_width", "softening_factor", *CRACK_SHEAR_FIELDS)
# By the model's dimension.
DERIVED_FIELDS = {
    2: (*_PRINCIPAL_FIELDS, "principal_angle", "principal_strain_angle", "crack_normal"),
    3: _PRINCIPAL_FIELDS,
}


def _major_angle(xx: Floats, yy: Floats, xy: Floats) -> Floats:
    return 0.5 * np.degrees(np.arctan2(2 * xy, xx - yy))


def derived_field(name: str, stored: Mapping[str, Floats]) -> Floats:
    """A field that is worked out from the stored ones. docs/results.md defines each."""
    tensors = stored["strain" if "strain" in name else "stress"]
    if name == "crack_normal":
        turns = np.radians(stored["crack_angle"] - 90)
        return np.column_stack([np.cos(turns), np.sin(turns)]) * (stored["crack_width"] > 0)[:, None]
    if name.endswith("angle"):
        return _major_angle(*tensors.T)
    return principal_directions(tensors) if name == "principal_directions" else principal_values(tensors)


def _averaged(means: sparse.csr_array, readings: Records) -> Records:
    numbers = readings.view(float).reshape(len(readings), readings.itemsize // np.dtype(float).itemsize)
    return (means @ numbers).ravel().view(readings.dtype)


def _crack_orientation(cracks: Tensor, is_cracked: Booleans) -> dict[str, Floats]:
    """The mean of a cell's cracks, weighted by their widths."""
    if dimension_of(cracks) == 2:
        return {"crack_angle": (_major_angle(*cracks) + 90.0) * is_cracked}
    return {"crack_normal": np.column_stack(principal(cracks).directions[0]) * is_cracked[:, None]}


class FieldReader:
    """Reads the fields of the step that was committed last."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        concrete, steel = structure.points.concrete, structure.points.steel
        mesh, pieces = structure.mesh, structure.pieces
        self._cell_means = weighted_means(concrete.cells, concrete.volumes, len(mesh.cells))
        self._piece_means = weighted_means(steel.pieces, steel.volumes, len(pieces.hosts))
        self._layers = len(structure.points.smeared_at)
        slots = np.where(steel.pieces < 0, steel.cells * self._layers + steel.layers, -1)
        self._layer_means = weighted_means(slots, steel.volumes, len(mesh.cells) * self._layers)
        tips = samples_at(mesh, np.repeat(pieces.hosts, 2), pieces.ends.reshape(-1, mesh.dimension))
        row, column = np.nonzero(tips.shapes)
        entries = tips.shapes[row, column], (row, mesh.cells[tips.cells[row], column])
        self._at_tips = sparse.csr_array(entries, (len(tips.cells), len(mesh.nodes)))

    def read(self, step: Step, reactions: Floats) -> dict[str, Floats]:
        mesh, points = self._structure.mesh, self._structure.points
        displacement = self._structure.numbering.at_nodes(step.state.displacement)
        cells = _averaged(self._cell_means, points.concrete.readings)
        bars = _averaged(self._piece_means, points.steel.readings)
        means = {name: cells[name] for name in _MEANS_AS_READ} | {
            **_crack_orientation(list(cells["cracks"].T), cells["crack_width"] > 0),
            "crushing": cells["crushed_part"],
            "smeared_stress": (self._layer_means @ points.steel.readings["stress"]).reshape(len(cells), self._layers),
            "bar_stress": bars["stress"],
            "bar_strain": bars["strain"],
            "bar_displacement": (self._at_tips @ displacement).reshape(-1, 2, mesh.dimension),
        }
        means |= self._structure.bar_bond.fields(step.state.displacement)
        single = {name: values.astype(np.float32) for name, values in means.items()}
        return {"displacement": displacement, "reaction": reactions} | single
