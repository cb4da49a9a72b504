import gc
from importlib import import_module

import in_process
import matplotlib
import pytest
from helpers import HAS_GMSH, small_beam
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from matplotlib.figure import Figure
from matplotlib.image import imsave
from threadpoolctl import threadpool_limits

import nlfea

gc.set_threshold(200_000)  # as the command does
threadpool_limits(1, "blas")
matplotlib.use("Agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# hypothesis also draws constants from the modules loaded so far. Any edit or other order would change its examples.
providers._get_local_constants = lambda: providers._local_constants


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except (nlfea.InputError, AssertionError) as error:
        if not HAS_GMSH and "pip install gmsh" in str(error):
            pytest.skip("gmsh has no wheel for this platform")
        raise


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def on_one_thread(request, monkeypatch):
    """Unless a test asks for more. pytest's workers fill the cores already, and a helper would only spin."""
    if not request.node.get_closest_marker("all_cores"):
        monkeypatch.setattr("nlfea.fem.system.available_cores", lambda: 1)


@pytest.fixture
def blank_figures(monkeypatch):
    """Figures are built, but saved as one white pixel. For tests whose kinds of figure another test renders."""
    monkeypatch.setattr(Figure, "savefig", lambda _, path, **__: imsave(path, [[(1.0, 1.0, 1.0)]]))


@pytest.fixture
def without_workers(monkeypatch):
    """Batches and validations run in this process. For tests of their answers, and not of the workers."""
    monkeypatch.setattr(import_module("nlfea.batch.run_batch"), "run_locally", in_process.run_jobs)


@pytest.fixture(scope="session")
def finished_run(tmp_path_factory):
    """A small beam run to failure, and the folder that it wrote."""
    folder = tmp_path_factory.mktemp("run")
    return nlfea.run(small_beam(), folder), folder
