"""A model or model file in the form that each kind of study reads."""

import os

from nlfea.errors import InputError, naming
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
    """The model with coordinates for the shapes that it takes from other files, and with its even loads as forces."""
    model = resolved(source if isinstance(source, Model) else load_model(source))
    with naming(model._source):
        model = with_even_loads_as_forces(model)
    of_combinations = doubts_of_combinations(model.loads, model.combinations) if model.combinations else ()
    return model._with_warnings([*soft_material_warnings(model), *of_combinations])


def as_plain_cases(source: ModelSource) -> Model:
    """For studies that take all load cases at once. The ultimate combinations become load cases."""
    model = as_model(source)
    with naming(model._source):
        return model._multiplied_out()


def refuse_service_loads_only(model: Model) -> None:
    """A check of strength would take them for design loads, and pass a member that does not carry those."""
    if model.combinations and len(model._service_names) == len(model.combinations):
        raise InputError(
            "combinations: all are for service, so the model has no design loads. Add an ultimate one, as in "
            "ULS = { G = 1.35, Q = 1.5 }."
        )


def as_truss_model(source: ModelSource) -> Model:
    """The model with plain load cases in place of combinations, and with all loads as even forces."""
    model = as_model(source)
    with naming(model._source):
        refuse_service_loads_only(model)
        return with_forces_only(model, "a truss")._multiplied_out()


def extrude(model: ModelSource) -> Model:
    """Turn a plane model into a solid of the same thickness.

    Each region is centred on z = 0, and that plane is held along z. Plates and loads span the thickness. Each bar
    becomes several bars side by side, with the same area in all. The truss is left out, and stirrups get no legs
    across the thickness. See "Solids" in the manual.

    Args:
        model: A `Model`, or the path of a model file.

    Returns:
        The solid model, in which y points upwards. A model that is a solid already keeps its shape.

    Raises:
        InputError: If the model is not valid, or has a load that cannot be extruded, such as a line load on a group.

    Examples:
        One bar of 1000 mm² becomes four of 250 mm², spread over the thickness of 200 mm.

        >>> import nlfea as nl
        >>> beam = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=38), "steel": nl.Steel(fy=550)},
        ...     regions=[nl.Region(outline=nl.rectangle(2000, 500), thickness=200, material="concrete")],
        ...     bars=[nl.Bar(points=[(0, 50), (2000, 50)], area=1000, material="steel")],
        ...     supports=[nl.Support(at=(200, 0), fix=["x", "y"]), nl.Support(at=(1800, 0), fix=["y"])],
        ...     loads=[nl.Load(at=(1000, 500), plate=200, force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=250),
        ... )
        >>> solid = nl.extrude(beam)
        >>> solid.dimension, solid.regions[0].extrude
        (3, (-100.0, 100.0))
        >>> solid.bars[0].repeat.count, solid.bars[0].area
        (4, 250.0)
    """
    model = as_model(model)
    if model.dimension == 3:
        return model
    with naming(model._source):
        model = with_forces_only(model, "an extruded model", takes_pressures=True)
        shapes, mesh = plane_shapes(model)
        size = model.mesh.size or (None if mesh else default_size(model, Body(shapes)))
        return Extrusion(model, shapes).solid(size)
