"""How kernels are compiled and cached."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Infinities stand for "no limit" in the laws, so the flags that assume finite numbers stay off.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}


@cache
def _cache_directory() -> str:
    """A folder named after all kernel sources: Numba misses an edit to a law that another file inlines."""
    package = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"nlfea.jit" in source:
            digest.update(source)
    root = Path(numba.config.CACHE_DIR or package / "__pycache__")
    return str(root / f"kernels-{digest.hexdigest()[:12]}")


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache the machine code."""
    directory, users_directory = _cache_directory(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = directory
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder can be written: compile on every start.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_directory


def inlined(function: Function) -> Function:
    """Compile a small function into the kernels that call it. It may not make arrays.

    Without Numba's runtime it counts no references, which threads would otherwise contend for at every point.
    """
    return cast(Function, numba.njit(forceinline=True, _nrt=False, **_OPTIONS)(function))


@contextmanager
def on_first_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if a kernel has to be compiled inside the block."""
    pending = [announce]

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            while pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
