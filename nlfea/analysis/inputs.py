"""A model or model file in the form that each kind of study reads."""

import os

from nlfea.errors import naming
from nlfea.meshing.build import plane_shapes
from nlfea.meshing.even_loads import with_even_loads_as_forces, with_forces_only
from nlfea.meshing.resolving import resolved
from nlfea.meshing.sizing import default_size
from nlfea.model.combinations import doubts_of_combinations
from nlfea.model.doubts import soft_material_warnings
from nlfea.model.extrusion import Extrusion
from nlfea.model.geometry import Body
from nlfea.model.io.reading import load_model
from nlfea.model.model import Model

ModelSource = Model | str | os.PathLike[str]


def as_model(source: ModelSource) -> Model:
    """With all that it takes from other files written out, and even loads as forces."""
    model = resolved(source if isinstance(source, Model) else load_model(source))
    with naming(model._source):
        model = with_even_loads_as_forces(model)
    of_combinations = doubts_of_combinations(model.loads, model.combinations) if model.combinations else ()
    return model._with_warnings([*soft_material_warnings(model), *of_combinations])


def as_plain_cases(source: ModelSource) -> Model:
    """For what takes all load cases at once. The ultimate combinations become load cases."""
    model = as_model(source)
    with naming(model._source):
        return model._multiplied_out()


def as_truss_model(source: ModelSource) -> Model:
    """With plain load cases of even forces."""
    model = as_model(source)
    with naming(model._source):
        return with_forces_only(model, "a truss")._multiplied_out()


def extrude(model: ModelSource) -> Model:
    """A plane model as a solid of its thickness, with its bars spread across that. A solid one stays as it is."""
    model = as_model(model)
    if model.dimension == 3:
        return model
    with naming(model._source):
        model = with_forces_only(model, "an extruded model", takes_pressures=True)
        shapes, mesh = plane_shapes(model)
        size = model.mesh.size or (None if mesh else default_size(model, Body(shapes)))
        return Extrusion(model, shapes).solid(size)
