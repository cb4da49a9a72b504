"""What a design takes out of the user's model while it works, and puts back into the designed one."""

from nlfea.analysis.inputs import refuse_service_loads_only
from nlfea.errors import InputError
from nlfea.force_flow.elastic import refuse_tendons
from nlfea.model.actions import Load
from nlfea.model.combinations import factored
from nlfea.model.model import Model
from nlfea.model.truss import Truss


def without_truss(model: Model) -> Model:
    """Without nodes, struts and ties. The rules of the [truss] table stay."""
    supports, loads = ([item.replace(truss_nodes=None) for item in items] for items in (model.supports, model.loads))
    rules = model.truss and model.truss.replace(nodes={}, struts=[], ties=[])
    return model.replace(truss=rules, supports=supports, loads=loads)


def to_be_designed(given: Model) -> Model:
    """The concrete, supports and design loads of a model without a truss, with plain load cases.

    The truss will take design strengths unless its table says otherwise. The proof runs to failure, so the solver
    loses its targets.
    """
    refuse_tendons(given)
    refuse_service_loads_only(given)
    model = given._multiplied_out()
    if all(load.self_weight for load in model.loads):
        raise InputError("loads: self-weight alone gives a truss no nodes to load. Give it as a load along the top.")
    rules = model.truss.model_dump(exclude_unset=True) if model.truss else {}
    solver = model.solver.model_dump(
        exclude_unset=True, exclude={"max_load_factor", "max_displacement", "stop_at_failure"}
    )
    return model.replace(bars=[], limits=None, solver=solver, truss=Truss(**{"strengths": "design"} | rules))


def _with_truss_nodes(given: Model, factored_loads: list[Load]) -> list[Load] | None:
    """The user's loads, on the nodes of their factored copies. None if two copies of a load have different nodes."""
    assert given.combinations is not None
    originals = [
        load for name in given.case_names() for load, _ in factored(given.loads, given.combinations[str(name)])
    ]
    nodes: dict[int, list[str] | None] = {}
    for original, copy in zip(originals, factored_loads, strict=True):
        if nodes.setdefault(id(original), copy.truss_nodes) != copy.truss_nodes:
            return None
    return [load.replace(truss_nodes=nodes.get(id(load))) for load in given.loads]


def with_given_tables(designed: Model, given: Model) -> Model:
    """The designed model with the limits, combinations and solver settings that `to_be_designed` took out."""
    loads, combinations = designed.loads, given.combinations
    if combinations is not None:
        if (own := _with_truss_nodes(given, designed.loads)) is not None:
            loads = own
        else:  # each combination stays a load case of its own
            loads = [*loads, *(load for name in given._service_names for load in given.for_case(name).loads)]
            combinations = {name: {name: 1.0} for name in combinations}
    kept = {key: value for key, value in (("limits", given.limits), ("combinations", combinations)) if value}
    return designed.replace(loads=loads, solver=given.solver, **kept)
