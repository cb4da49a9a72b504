"""The concrete as a truss sees it: its faces, its regions, and the patches that loads and supports act on."""

from typing import Protocol

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.model.actions import Load, Placed
from nlfea.model.materials import Material
from nlfea.model.patch import Patch


class Space(Protocol):
    """`faces` are sides (n, 2, 2) or triangles (n, 3, 3). `edges` (n, 2, dimension) are for drawing."""

    extent: float
    tolerance: float
    volume: float
    faces: Floats
    edges: Floats
    materials: list[Material]
    thicknesses: Floats
    warnings: list[str]

    def contains(self, places: Floats) -> Booleans: ...

    def contains_lines(self, starts: Floats, ends: Floats) -> Booleans:
        """Of lines whose ends are both in the concrete."""

    def regions_at(self, places: Floats) -> Integers: ...

    def require_inside(self, points: Floats) -> None:
        """Refuse a point (1, dimension) or a line (2, dimension) that is not wholly in the concrete."""

    def distance_to_face(self, start: Floats, direction: Floats) -> float: ...

    def chords(self, place: Floats, direction: Floats) -> Floats:
        """The stretches (n, 2) of an endless line that lie in the concrete, in order and measured from `place`."""

    def patch(self, item: Placed) -> Patch: ...

    def weight_of(self, load: Load) -> tuple[Patch, Floats]:
        """Points all over the concrete, and the whole of a self-weight as a force."""
