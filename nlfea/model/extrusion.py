"""A plane model as a solid one."""

from typing import Any

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.model.actions import Load, Placed, Support
from nlfea.model.bars import Bar, Repeat
from nlfea.model.geometry import Body, regions_touching
from nlfea.model.model import Model
from nlfea.model.regions import Region

_ELEMENTS = {"quad8": "hex20", "quad4": "hex8", "tri6": "wedge15", "tri3": "wedge6"}
_USUAL_BARS, _MOST_BARS = 4, 8


class Extrusion:
    """Each region is centred on z = 0. That plane is held along z, as symmetry would hold it."""

    def __init__(self, model: Model, shapes: list[shapely.Geometry]) -> None:
        self._model, self._shapes, self._body = model, shapes, Body(shapes)

    def _thicknesses(self, points: Floats) -> Floats:
        """Of the regions that a point or line lies in."""
        touches = regions_touching(self._shapes, points, self._body.tolerance)
        depths = np.array([region.depth for region in self._model.regions])
        return depths[touches] if touches.any() else depths

    def _region(self, region: Region) -> Region:
        layers = [layer.replace(direction=layer.direction and (*layer.direction, 0)) for layer in region.reinforcement]
        return region.replace(thickness=None, extrude=(-region.depth / 2, region.depth / 2), reinforcement=layers)

    def _bars(self, bar: Bar) -> list[Bar]:
        """The same steel, as so many bars side by side as it has, each in the middle of an equal strip."""
        whole = bar.count is not None and bar.count == round(bar.count)
        copies = (
            int(np.clip(bar.count or 1, 2, _MOST_BARS)) if whole or (bar.diameter and not bar.count) else _USUAL_BARS
        )
        lines = bar.polylines()
        if bar.total_area < 0.5 * copies or (bar.count or 1) < 0.01 * copies:
            copies = 1
        pitch = min(float(self._thicknesses(line).min()) for line in lines[:: len(lines) // 50 + 1]) / copies
        z = -pitch * (copies - 1) / 2
        changes: dict[str, Any] = {"area": bar.area / copies} if bar.area else {"count": (bar.count or 1) / copies}
        changes |= {
            key: [(*point, z) for point in getattr(bar, key)]
            for key in ("points", "stirrup", "grid")
            if getattr(bar, key)
        }
        changes |= {"plate": (bar.plate, pitch)} if bar.plate else {}
        repeats = [repeat.replace(step=(*repeat.step, 0)) for repeat in (bar.repeat, bar.repeat_again) if repeat]
        repeats.append(Repeat(step=(0, 0, pitch), count=copies))
        if len(repeats) < 3:
            return [bar.replace(**changes, **dict(zip(("repeat", "repeat_again"), [*repeats, None], strict=False)))]
        shape = next(key for key in ("points", "stirrup", "grid") if key in changes)
        moved = (np.add(changes[shape], (0, 0, n * pitch)).tolist() for n in range(copies))
        return [
            bar.replace(**changes | {shape: points}, repeat=repeats[0], repeat_again=repeats[1]) for points in moved
        ]

    def _place(self, item: Placed) -> dict[str, Any]:
        points = self._body.footprint(item)
        if not len(points):
            return {"truss_nodes": None}
        # A line that is held, or kept straight, takes in all of each region. A force stays on what they share.
        is_whole = item.along is not None and getattr(item, "force", None) is None
        half = float((np.max if is_whole else np.min)(self._thicknesses(points))) / 2
        first, last = points[[0, -1]].tolist()
        if item.plate is not None and item.at is not None:
            return {"truss_nodes": None, "at": (*item.at, 0), "plate": (item.plate, 2 * half)}
        if item.at is not None:
            return {"truss_nodes": None, "at": None, "along": ((*first, -half), (*first, half))}
        return {"truss_nodes": None, "along": None, "over": [(*first, -half), (*last, -half), (*last, half)]}

    def _load(self, load: Load) -> Load:
        return load.replace(**self._place(load), force=load.force and (*load.force, 0))

    def solid(self, size: float | None) -> Model:
        model, element = self._model, self._model.mesh.element
        return model.replace(
            regions=[self._region(region) for region in model.regions],
            bars=[solid for bar in model.bars for solid in self._bars(bar)],
            supports=[
                *(support.replace(**self._place(support)) for support in model.supports),
                Support(symmetry={"z": 0}, name="mid-plane"),
            ],
            loads=[self._load(load) for load in model.loads],
            monitors=[monitor.replace(at=(*monitor.at, 0)) for monitor in model.monitors],
            mesh=model.mesh.replace(size=size, element=element and _ELEMENTS[element]),
            truss=None,
            up="y",
        )
