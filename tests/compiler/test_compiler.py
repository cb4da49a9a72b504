"""Compiled functions beside the same functions run by NumPy."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import CONCRETE

import nlfea
from nlfea.compiler.control import repeat, span, where_needed
from nlfea.compiler.kernel import bind
from nlfea.compiler.threads import Team
from nlfea.compiler.values import LANES
from nlfea.materials.concrete.cell import PlainCell


def apply(share, out, first, second, *, function):
    for start in span(share.part * LANES, out.length, share.parts * LANES):
        out.set_vector(start, function(first.vector(start), second.vector(start)))


def square_root(x, _):
    return repeat(lambda root: ([0.5 * (root + abs(x) / root)], abs(root * root - abs(x)) > 1e-15), [1 + abs(x)], 99)[0]


FUNCTIONS = {
    "arithmetic": lambda x, y: (2 - x) * y / (3 + abs(y)) - -x + 1 / (1 + x * x),
    "NumPy numbers on the left": lambda x, y: np.float64(2) * x - np.int64(3) / (1 + y * y) + (np.float64(0) < x),
    "exp": lambda x, y: np.exp(100 * x),
    "log": lambda x, y: np.log(x * np.exp(50 * y)),
    "powers": lambda x, y: x**3 + x**-2 + abs(x) ** 1.7 + 2.0**y + np.square(y),
    "negative bases": lambda x, y: x ** np.rint(y) + np.where(x < -1, x**0.5, 0),
    "limits": lambda x, y: np.clip(x, -1, y) + np.minimum(x, 0.5) * np.maximum(y, -np.inf),
    "arctan": lambda x, y: np.arctan(x * np.exp(20 * y)),
    "logic": lambda x, y: np.where((x > 0) & ~(y >= 1) | (x == y), x, np.logical_not(x != 0) + 7.0),
    "signs": lambda x, y: np.sign(x) * np.copysign(np.hypot(x, y), y) + np.floor(x) + np.sqrt(abs(y)),
    "angles": lambda x, y: np.sin(x) * np.cos(y) + np.arctan(x) + np.tanh(y) + np.tan(x / 9),
    "skipping": lambda x, y: where_needed(x > 2, lambda: [y * y], [x])[0],
    "repeating": lambda x, y: square_root(x + 9, y),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_compiled_function_agrees_with_numpy(name):
    x, y = np.random.default_rng(0).uniform(-3, 3, (2, 100 * LANES))
    x[:3], y[:3], found = (0, 0, 1), (0, 2, 1), np.empty_like(x)
    bind(apply, found, x, y, function=FUNCTIONS[name])(0, 1)
    with np.errstate(all="ignore"):
        assert found == pytest.approx(FUNCTIONS[name](x, y), rel=1e-12, abs=1e-300, nan_ok=True)


@pytest.mark.parametrize("components", [3, 6])
def test_the_rotating_crack_gives_the_same_stresses_without_being_compiled(components):
    law, path = CONCRETE._law(), np.cumsum(np.random.default_rng(1).normal(0, 4e-4, (20, components)), axis=0)
    shapes = law._state_shapes(2 if components == 3 else 3)
    state, expected = {name: np.zeros(shape) for name, shape in shapes.items()}, []
    with np.errstate(all="ignore"):
        for strain in np.vstack([0 * path[:1], path]):
            expected.append(law.stress(strain, SimpleNamespace(**state)))
            state |= law.update(strain, expected[-1], SimpleNamespace(**state), PlainCell(100.0))
    assert nlfea.point_response(CONCRETE, path) == pytest.approx(np.array(expected[1:]), abs=1e-9)


def add_one(x, _):
    return x + 1


@pytest.mark.parametrize(("size", "most"), [(1, None), (2, None), (5, None), (5, 3)])
def test_a_team_does_every_share_exactly_once(size, most):
    first, second, unused = np.zeros((3, 37 * LANES))
    team = Team(size)
    there, back = (
        team.job([bind(apply, *pair, unused, function=add_one)], most) for pair in ((second, first), (first, second))
    )
    for _ in range(2000):
        there()
        back()
    assert (first == 4000).all()


def steel_stress_in_a_new_process(**variables):
    script = "import nlfea; print(nlfea.point_response(nlfea.Steel(fy=500), [0.001])[0])"
    environment = {name: value for name, value in os.environ.items() if "CACHE_DIR" not in name} | variables
    return float(subprocess.check_output([sys.executable, "-c", script], env=environment))


@pytest.mark.parametrize("variable", ["NLFEA_CACHE_DIR", "NUMBA_CACHE_DIR"])
def test_a_damaged_cache_is_compiled_again(variable):
    assert steel_stress_in_a_new_process(**{variable: "cache"}) == pytest.approx(200)
    (cached,) = Path("cache/kernels").iterdir()
    whole = cached.read_bytes()
    cached.write_bytes(whole[:200])
    assert steel_stress_in_a_new_process(**{variable: "cache"}) == pytest.approx(200)
    assert cached.read_bytes() == whole


def test_a_cache_that_cannot_be_written_does_no_harm():
    Path("file").touch()
    assert steel_stress_in_a_new_process(NLFEA_CACHE_DIR="file/cache") == pytest.approx(200)
