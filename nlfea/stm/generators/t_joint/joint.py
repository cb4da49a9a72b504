"""The dimensions and materials of a T-joint, and the model of one load case."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from nlfea.arrays import Floats
from nlfea.model.actions import Load, SectionForces, Support
from nlfea.model.base import Part
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region
from nlfea.model.truss import Strut, Tie, Truss, TrussNode
from nlfea.model.units import bar_diameter, plausible
from nlfea.stm.codes.rules import Rules
from nlfea.stm.codes.selection import rules_of
from nlfea.stm.generators.t_joint.topology import ARMS, MEMBERS, NODES, shear_struts
from nlfea.stm.steel.lines import bar_area

_Size = Annotated[float, plausible("length", 100, 10_000)]


class TJoint(Part):
    """A wall of `width` standing on a continuous one of `depth`, in a slice of `thickness`."""

    depth: _Size = 550.0
    width: _Size = 450.0
    thickness: _Size = 1000.0
    concrete: Concrete = Concrete(grade="C50/60")
    steel: Steel = Steel(fy=500)
    cover: Annotated[float, plausible("length", 0, 200)] = 50.0
    diameter: Annotated[float, bar_diameter(4, 60)] = 25.0
    spacing: Annotated[float, plausible("length", 30, 1000)] = 200.0
    bundle: int = Field(default=2, ge=1, le=3)
    code: Any = "EN 1992-1-1"
    strengths: Any = "mean"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.rules()
        if 3 * (self.cover + self.diameter / 2) > min(self.depth, self.width):
            raise ValueError("the cover and bars leave no lever arm in the thinner wall. Check their units.")
        return self

    def rules(self) -> Rules:
        return rules_of(Truss(code=self.code, strengths=self.strengths, cover=self.cover, diameter=self.diameter))

    def tie_level(self, area: float) -> float:
        """From the face to the centroid of so much steel, with the outer layers filled first."""
        layers = area / (self.bundle * bar_area(self.diameter) * self.thickness / self.spacing)
        pitch = self.diameter + max(self.diameter * math.sqrt(self.bundle), 20.0)
        full = math.floor(layers)
        return self.cover + self.diameter / 2 + (pitch * full * (1 - (full + 1) / (2 * layers)) if full else 0.0)

    def outline(self, places: Floats) -> list[tuple[float, float]]:
        (left, _), (right, _), (_, top) = (places[NODES.index(arm)].tolist() for arm in ARMS)
        y, x = self.depth / 2, self.width / 2
        return [(left, -y), (right, -y), (right, y), (x, y), (x, top), (-x, top), (-x, y), (left, y)]

    def model(self, title: str, sections: Floats, places: Floats, forces: Mapping[str, float]) -> Model:
        """The left cut is held, and takes what balances the others. Ties are closed round the chords."""
        outline = self.outline(places)
        shears = [name for name, shear in zip(shear_struts(sections), sections[:, 1], strict=True) if shear]
        ends = {name: (NODES[MEMBERS[name][0]], NODES[MEMBERS[name][1]]) for name in [*forces, *shears]}
        used = {node for pair in ends.values() for node in pair}
        truss = self.rules().truss.replace(
            nodes={
                name: TrussNode(at=place) for name, place in zip(NODES, places.tolist(), strict=True) if name in used
            },
            struts=[Strut(nodes=pair, name=name) for name, pair in ends.items() if forces.get(name, -1) < 0],
            ties=[
                Tie(nodes=pair, name=name, anchorage="loop") for name, pair in ends.items() if forces.get(name, -1) > 0
            ],
        )
        cuts = [
            ((outline[1], outline[2]), sections[1], outline[1][0]),
            ((outline[5], outline[4]), sections[2], -outline[4][1]),
        ]
        return Model(
            title=title,
            materials={"concrete": self.concrete, "steel": self.steel},
            regions=[Region(outline=outline, thickness=self.thickness, material="concrete")],
            supports=[Support(along=(outline[0], outline[7]), fix=["x", "y"])],
            loads=[
                Load(along=line, section=SectionForces(N=normal, V=shear, M=-(moment + shear * arm), rigid=True))
                for line, (normal, shear, moment), arm in cuts
                if normal or shear or moment
            ],
            truss=truss,
        )
