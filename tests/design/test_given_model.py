"""A design keeps the tables of the user's model, and claims no check that it did not make."""

import pytest
from helpers import small_beam

import nlfea
from nlfea.design.loop.given_model import with_given_tables

COMBINATIONS = {"ULS-1": {"G": 1.35, "Q": 1.5}, "ULS-2": {"G": 1.0}, "SLS": {"G": 1, "Q": 0.3}}


def beam(**changes):
    (load,) = small_beam().loads
    loads = [load.replace(case="G"), load.replace(case="Q", force=(0, -2e4))]
    return small_beam(bars=[], loads=loads, combinations=COMBINATIONS).replace(**changes)


@pytest.fixture(scope="module")
def unproved():
    given = beam(limits={"crack_width": {"SLS": 0.3}, "creep": 2}, solver={"max_displacement": 40})
    return given, nlfea.design(given, verify=False)


def test_the_designed_model_keeps_the_limits_combinations_loads_and_solver(unproved):
    given, found = unproved
    designed = nlfea.load_model(nlfea.save_model(found.model, "designed.toml"))
    assert (designed.limits, designed.combinations, designed.solver) == (given.limits, COMBINATIONS, given.solver)
    assert [load.replace(truss_nodes=None) for load in designed.loads] == given.loads
    assert nlfea.check_truss(designed).checks == found.truss.checks


def test_limits_that_were_not_checked_are_told(unproved):
    _, found = unproved
    assert "The [limits] were not checked" in found.warnings[0]
    assert "service limits" in found.describe().splitlines()[-1]


def test_a_load_on_other_nodes_in_each_combination_is_written_out(unproved):
    given, found = unproved
    first, *others = found.truss.model.loads
    moved = found.truss.model.replace(loads=[first.replace(truss_nodes=["A"]), *others])
    designed = with_given_tables(moved, given)
    assert designed.limits == given.limits
    assert designed.for_case("ULS-1").loads[0].truss_nodes == ["A"]
    for name in COMBINATIONS:
        assert [load.force for load in designed.for_case(name).loads] == [
            load.force for load in given.for_case(name).loads
        ]


def test_service_combinations_alone_are_no_design_loads():
    with pytest.raises(nlfea.InputError, match="all are for service"):
        nlfea.design(beam(combinations={"SLS": COMBINATIONS["SLS"]}))


@pytest.mark.parametrize("study", ["check_truss", "compare"])
def test_no_truss_passes_on_service_combinations_alone(study):
    model = nlfea.load_model(nlfea.write_example("truss-beam"))
    in_service = model.replace(loads=[load.replace(case="G") for load in model.loads], combinations={"SLS": {"G": 1}})
    with pytest.raises(nlfea.InputError, match="all are for service"):
        getattr(nlfea, study)(in_service)
