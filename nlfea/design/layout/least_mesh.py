"""The least mesh on the faces of a design, which the model holds as smeared steel."""

import math

import numpy as np

from nlfea.arrays import Floats
from nlfea.design.layout.domain import DIAMETERS, DesignDomain
from nlfea.model.materials import Concrete
from nlfea.model.model import Model
from nlfea.model.regions import Region, Smeared
from nlfea.stm.steel.lines import bar_area

# In mm2 per mm, on each face and each way: EN 1992-1-1 9.7. A solid gets this under either code.
_SURFACE_STEEL = 0.15
_SPACINGS = range(300, 99, -25)
# A mesh of fewer bars is preferred for up to this much more steel.
_WORTH_IT = 1.06


def _solid_ratios(domain: DesignDomain) -> Floats:
    """Along each axis: the steel of a mesh on all faces, spread over the volume."""
    faces = domain.space.faces
    areas = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0]) / 2
    beside = np.sqrt(np.maximum((areas**2).sum(axis=1, keepdims=True) - areas**2, 0)).sum(axis=0)
    return _SURFACE_STEEL * beside / domain.space.volume


def _plane_layer(ratio: float, thickness: float, widest: float) -> tuple[float, float]:
    """The ratio and the diameter of bars on both faces, at a round spacing."""
    spacings = [spacing for spacing in _SPACINGS if spacing <= widest] or [max(25 * math.floor(widest / 25), 50)]
    options = [(2 * bar_area(size) / (spacing * thickness), size) for spacing in spacings for size in DIAMETERS]
    enough = [option for option in options if option[0] >= ratio] or [max(options)]
    return next(option for option in enough if option[0] <= _WORTH_IT * min(enough)[0])


def _topped_up(domain: DesignDomain, region: Region, extra: float) -> Region:
    layers, dimension = list(region.reinforcement), domain.dimension
    least, widest = domain.rules.least_mesh(region.depth, float(np.ptp(domain.bounds[:, domain.model._up_axis])))
    least = max(least, 2 * _SURFACE_STEEL / region.depth)
    for axis, needed in enumerate((np.full(2, least) if dimension == 2 else _solid_ratios(domain)) + extra):
        missing = needed - sum(layer.ratio * layer.unit_vector(dimension)[axis] ** 2 for layer in region.reinforcement)
        if missing > 1e-6:
            ratio, diameter = _plane_layer(missing, region.depth, widest) if dimension == 2 else (missing, DIAMETERS[0])
            way = {"angle": 90 * axis} if dimension == 2 else {"direction": np.eye(3)[axis].tolist()}
            layers.append(Smeared(ratio=math.ceil(ratio * 1e6) / 1e6, material=domain.steel, diameter=diameter, **way))
    return region.replace(reinforcement=layers)


def with_mesh(domain: DesignDomain, model: Model, extra: float) -> Model:
    """Tops up the smeared steel of each concrete region to the least ratio and `extra`, along each axis."""
    regions = [
        _topped_up(domain, region, extra) if isinstance(model.materials[region.material], Concrete) else region
        for region in domain.model.regions
    ]
    return model.replace(regions=regions)
