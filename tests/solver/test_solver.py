"""Following the load path, and telling failure from the end of a run."""

import numpy as np
import pytest
from helpers import CONCRETE, elastic_block, small_beam, total_reaction

import nlfea
from nlfea import SolverSettings
from nlfea.model.variation import with_law
from nlfea.solver.stopping import Reading, Trace, reason_to_stop
from nlfea.validation.references import closed_forms

CONTROLS = ["work", "arc-length", "displacement", "load"]


@pytest.fixture(scope="module")
def meshed_beam():
    """A beam on defaults, with enough web steel to spread its cracks so that it has one load path."""
    web = [nlfea.Smeared(ratio=0.01, angle=angle, material="rebar") for angle in (0, 90)]
    model = small_beam()
    return nlfea.run(model.replace(regions=[model.regions[0].replace(reinforcement=web)]))


def tie(area=491, size=50, **steel):
    model = closed_forms.tension_tie().model
    return nlfea.vary(
        model, {"bars[1].area": [area], "materials.steel": [nlfea.Steel(fy=500, **steel)], "mesh.size": [size]}
    ).popitem()[1]


@pytest.mark.parametrize("size", [150, 50, 25])
def test_a_tie_carries_the_force_of_its_bar_on_any_mesh(size):
    result = nlfea.run(tie(size=size))
    assert result.peak_load == pytest.approx(491 * 500, rel=0.01)
    assert (result.stop_reason, result.failure_mode) == ("plateau", "steel yielding")
    cracking = result.model.materials["concrete"].properties()
    first_crack = cracking["ft"] * (150**2 + 491 * 2e5 / cracking["E"])
    assert result.loads[result.events["first crack"] - 1] == pytest.approx(first_crack, rel=0.03)


@pytest.mark.parametrize("fu", [520, 600])
@pytest.mark.parametrize("element", ["quad4", "quad8"])
def test_a_hardening_tie_ruptures_at_fu(fu, element):
    """An outer row of an 8-node cell may keep its tension T, as far as ft. The weak form then gives the bar's far
    point 5/9 (1.5 sqrt(0.6 / 3) - 0.5) T = 0.095 T more than the load, so that it breaks that much earlier."""
    model = tie(fu=fu, rupture_strain=0.03)
    result = nlfea.run(model.replace(mesh=model.mesh.replace(element=element)))
    early = 0.095 * model.materials["concrete"].properties()["ft"] * 150**2 if element == "quad8" else 0
    assert min(0.995 * 491 * fu, 491 * fu - early) <= result.peak_load <= 1.005 * 491 * fu
    assert (result.stop_reason, result.failure_mode, result.summary["failure_item"]) == (
        "steel_rupture",
        "steel rupture",
        "bars[1]",
    )


def test_a_deep_dip_at_cracking_is_not_failure():
    result = nlfea.run(tie(area=160, size=150))
    cracked = result.events["first crack"]
    assert result.loads[cracked:].min() < 0.7 * result.loads[:cracked].max()
    assert result.peak_load == pytest.approx(160 * 500, rel=0.01)


def test_below_minimum_steel_the_capacity_is_the_cracking_load():
    result = nlfea.run(tie(area=50, size=150))
    values = result.model.materials["concrete"].properties()
    assert result.capacity_found
    assert result.peak_load == pytest.approx(values["ft"] * (150**2 + 50 * 2e5 / values["E"]), rel=0.01)
    assert result.failure_mode == "concrete cracking"


def test_flexural_capacity_against_a_hand_calculation():
    # x = 1500 * 500 / (0.8095 * 38 * 250) = 97.5 mm, and M = 750 kN * (445 - 0.416 x) mm.
    result = nlfea.run(closed_forms.bent_beam().model)
    assert result.peak_load_factor == pytest.approx(303.3, rel=0.02)
    assert (result.stop_reason, result.failure_mode) == ("strain_limit", "concrete crushing after steel yielding")
    assert result.failure_location[1] > 450


@pytest.mark.parametrize("element", ["quad8", "quad4", "tri3"])
@pytest.mark.parametrize("cell", [(40, 40), (20, 20), (40, 20), (20, 40)])
def test_dissipated_energy_is_gf(element, cell):
    model, energy = closed_forms.cracking_strip(*cell, element)
    result = nlfea.run(model)
    assert np.trapezoid(result.loads, result.displacements) == pytest.approx(energy, rel=0.02)
    assert result.field("crack_width", -1).max() == pytest.approx(0.4, rel=0.01)


@pytest.mark.parametrize(("law", "tolerance"), [("rotating-crack", 0.03), ("fixed-crack", 0.05)])
@pytest.mark.parametrize("cell", [(40, 40), (20, 20), (40, 20), (20, 40)])
def test_six_node_triangles_dissipate_gf(cell, law, tolerance):
    """They open unevenly, so a fixed crack also spends work on slip."""
    model, energy = closed_forms.cracking_strip(*cell, "tri6")
    result = nlfea.run(with_law(model, law))
    assert np.trapezoid(result.loads, result.displacements) == pytest.approx(energy, rel=tolerance)


def test_arc_length_traces_a_snap_back():
    # The bar is short enough for the path to turn by less than a right angle, as a normal plane needs.
    band, length = 100, 1300
    concrete = CONCRETE.replace(tension="linear", nu=0)
    regions = [
        nlfea.Region(outline=nlfea.rectangle(band, 100), thickness=100, material="concrete"),
        nlfea.Region(outline=nlfea.rectangle(length - band, 100, band), thickness=100, material="elastic"),
    ]
    model = elastic_block(
        length,
        100,
        materials={"concrete": concrete, "elastic": nlfea.Elastic(E=33_000, nu=0)},
        regions=regions,
        mesh=nlfea.MeshSettings(size=100, element="quad4"),
        solver=SolverSettings(control="arc-length", force_tolerance=1e-5),
    )
    result = nlfea.run(model)
    after = slice(result.peak_step + 1, None)
    stress, moved = result.loads[after] / 1e4, result.displacements[after]
    on_branch = stress > 0.01
    assert result.peak_load == pytest.approx(3e4, rel=0.01)
    assert (np.diff(moved[on_branch]) < 0).sum() >= 3
    assert moved[on_branch] == pytest.approx(
        (stress * length / 33_000 + 2 * 0.14 / 3 * (1 - stress / 3))[on_branch], rel=1e-3
    )


@pytest.mark.parametrize("control", CONTROLS)
def test_reactions_balance_the_loads_at_every_step(control):
    loads = [nlfea.Load(at=(500, 600), plate=150, force=(1e4, -1e5)), nlfea.Load(self_weight=True)]
    result = nlfea.run(small_beam(loads=loads, solver=SolverSettings(control=control)))
    rising = result.load_factors > 0
    applied = np.outer(result.load_factors, [1e4, -1e5]) + np.array([0, -25e-6 * 1200 * 600 * 150])
    assert total_reaction(result)[rising] == pytest.approx(-applied[rising], abs=3e-3 * result.peak_load)
    assert result.summary["max_residual"] <= 1e-2
    assert result.summary["max_energy_residual"] <= 1e-3
    assert result.capacity_found == (control != "load")


@pytest.mark.parametrize(
    "solver",
    [
        {"control": "arc-length"},
        {"control": "displacement"},
        {"iteration": "newton"},
        {"iteration": "modified-newton"},
        {"line_search": False},
        {"step": 0.01, "force_tolerance": 1e-3, "energy_tolerance": 1e-6},
    ],
    ids=str,
)
def test_every_method_finds_the_same_capacity(solver, meshed_beam):
    result = nlfea.run(meshed_beam.model.replace(solver=SolverSettings(**solver)))
    assert result.capacity_found
    assert result.peak_load == pytest.approx(meshed_beam.peak_load, rel=0.01 if "step" in solver else 0.02)


def test_a_prescribed_displacement_finds_the_same_capacity(meshed_beam):
    result = nlfea.run(
        meshed_beam.model.replace(loads=[nlfea.Load(at=(560, 600), plate=150, displacement=nlfea.Displacement(y=-30))])
    )
    assert result.capacity_found
    assert result.peak_load == pytest.approx(meshed_beam.peak_load, rel=0.02)


def test_newton_converges_quadratically_on_a_smooth_law():
    solver = SolverSettings(
        iteration="newton",
        control="load",
        step=0.25,
        max_load_factor=1,
        force_tolerance=1e-9,
        line_search=False,
        fallback=False,
    )
    load = nlfea.Load(along=((600, 0), (600, 300)), force=(-33 * 30_000, 0))
    result = nlfea.run(elastic_block(materials={"elastic": CONCRETE}, loads=[load], solver=solver))
    assert result.load_factors == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert 1 < result._curve["iterations"].max() <= 5


@pytest.mark.parametrize(
    ("solver", "reason"),
    [
        ({"max_steps": 4}, "step_limit"),
        ({"max_load_factor": 2.5}, "target_reached"),
        ({"max_displacement": 0.5}, "target_reached"),
        ({"max_iterations": 1, "fallback": False, "force_tolerance": 1e-9}, "not_converged"),
    ],
)
def test_a_run_that_merely_ends_has_no_capacity(solver, reason):
    result = nlfea.run(small_beam(solver=SolverSettings(**solver)))
    assert (result.stop_reason, result.capacity_found, result.failure_mode) == (reason, False, None)
    assert result.summary["max_residual"] <= solver.get("force_tolerance", 1e-2)
    assert result.load_factors[-1] == pytest.approx(solver.get("max_load_factor", result.load_factors[-1]))
    assert result.displacements[-1] == pytest.approx(solver.get("max_displacement", result.displacements[-1]))


def test_the_deep_beam_ignores_its_reference_load_and_nearly_its_mesh():
    model = with_law(nlfea.load_model(nlfea.write_example("deep-beam")), "rotating-crack")
    tiny, huge = (
        nlfea.run(variant) for variant in nlfea.vary(model, {"loads[1].force": [(0, -1), (0, "-100 MN")]}).values()
    )
    assert tiny.capacity_found and tiny.loads[-1] < 0.8 * tiny.peak_load
    assert huge.peak_load == pytest.approx(tiny.peak_load, rel=0.01)
    fine = nlfea.run(model.replace(mesh=nlfea.MeshSettings(size=model.mesh.size / 2)))
    assert fine.capacity_found
    assert fine.peak_load == pytest.approx(tiny.peak_load, rel=0.05)


def test_fixed_cracks_take_drawn_stirrups_as_smeared_ones_on_any_mesh():
    model = nlfea.load_model(nlfea.write_example("deep-beam"))
    drawn = model.replace(loads=[nlfea.Load(along=((1600, 1200), (2000, 1200)), force=(0, -1e6))])
    web = [*model.regions[0].reinforcement, nlfea.Smeared(ratio=157 / (150 * 250), angle=90, material="rebar")]
    smeared = drawn.replace(bars=model.bars[:2], regions=[model.regions[0].replace(reinforcement=web)])
    loads = [nlfea.run(drawn.replace(mesh={"size": size})).peak_load for size in (150, 100, 50)]
    assert loads == pytest.approx([nlfea.run(smeared).peak_load] * 3, rel=0.05)


def test_a_symmetric_beam_leaves_an_unstable_symmetric_path():
    result = nlfea.run(small_beam(loads=[nlfea.Load(at=(600, 600), plate=150, force=(0, -1e5))]))
    widths, left = result.field("crack_width", -1), result.cell_centres[:, 0] < 600
    assert not 0.7 < widths[left].sum() / widths[~left].sum() < 1 / 0.7


def test_the_number_of_threads_changes_nothing():
    model = small_beam(mesh=nlfea.MeshSettings(size=25), solver=SolverSettings(max_steps=12))
    assert np.array_equal(nlfea.run(model, threads=1).loads, nlfea.run(model, threads=2).loads)


def test_warnings_for_coarse_cells_and_point_loads():
    coarse = nlfea.run(
        elastic_block(
            3000, 1000, materials={"elastic": CONCRETE}, mesh=nlfea.MeshSettings(size=1000), solver=SolverSettings()
        )
    )
    assert "ft was lowered" in " ".join(coarse.warnings)
    pointed = nlfea.run(small_beam(loads=[nlfea.Load(at=(600, 600), force=(0, -1e5))]))
    assert "loads[1], which acts at a point" in pointed.warnings[0]


@pytest.mark.parametrize(
    ("loads", "crushing", "flows", "reason"),
    [
        ([5, 10, 6, 4, 3, 2.5, 2.2], 0, (0, 0), None),
        ([5, 10, 10, 10, 10, 10], 0.2, (1, 0), None),
        ([5, 10, 10, 10, 10, 10], 0, (9, 0), "plateau"),
        ([5, 10, 10, 10, 10, 10], 0, (6, 3), None),
        ([5, 10, 10.1, 10.2, 10.3, 10.4], 0, (9, 0), None),
        ([5, 10, 7, 6], 1.5, (0, 0), "peak_passed"),
        ([5, 10, 5, 7], 1.5, (0, 0), None),
        ([5, 10, 2, 0.3], 0, (0, 0), "peak_passed"),
    ],
)
def test_stop_rules(loads, crushing, flows, reason):
    trace = Trace([Reading(0, 0, 0, False, 0, 0)])
    for step, load in enumerate(loads, 1):
        trace.add(Reading(load, step, crushing, False, step * flows[0], step * flows[1]))
    assert reason_to_stop(trace, 0, 1000, lambda: False) == reason
