"""A model in the form that analyses read: with coordinates in place of layers and groups of bars."""

from nlfea.errors import naming
from nlfea.meshing.mesh_bars import with_mesh_bars
from nlfea.model.model import Model


def resolved(model: Model) -> Model:
    """A model that is in that form already comes back as it is."""
    with naming(model._source):
        if model.drawing is not None:
            from nlfea.model.drawing.layers import with_drawn_shapes  # ezdxf is slow to import

            model = with_drawn_shapes(model)
        if model.mesh.file is not None:
            model = with_mesh_bars(model)
        return model
