"""Progress on the terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from nlfea.solver.load_path import Step
from nlfea.us_units.choice import current_units

_LOG_SECONDS = 5


def announce_compilation() -> None:
    print(
        "First run of this kind of model: compiling its kernels. This takes a few seconds, once.",
        file=sys.stderr,
        flush=True,
    )


@contextmanager
def step_progress(shown: bool) -> Iterator[Callable[[Step], None]]:
    """A function to call with each step. The bar has no end, since the capacity is not known beforehand."""
    if not shown or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(20), TimeElapsedColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task, factors = bar.add_task("starting", total=None), []

        def show(step: Step) -> None:
            factors.append(step.load_factor)
            state = f"load factor {step.load_factor:.4g} (highest {max(factors):.4g}), {step.displacement:.3g} mm"
            if not step.load_factor:
                state = f"constant loads {step.constant_factor:.0%}"
            bar.update(task, description=f"step {len(factors) - 1}: {current_units().text(state)}")

        yield show


@contextmanager
def batch_progress(total: int, shown: bool) -> Iterator[Callable[[], None]]:
    """A function to call as each analysis ends: a bar on a terminal, and a line now and then in a log."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    started = logged = time.monotonic()
    on_terminal, done = sys.stderr.isatty(), 0
    columns = BarColumn(30), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not (shown and on_terminal)) as bar:
        task = bar.add_task(f"0 of {total} done", total=total)

        def advance() -> None:
            nonlocal done, logged
            done, now = done + 1, time.monotonic()
            minutes, seconds = divmod(round((now - started) / done * (total - done)), 60)
            state = f"{done} of {total} done, about {minutes}:{seconds:02d} left"
            bar.update(task, completed=done, description=state)
            if shown and not on_terminal and now - logged >= _LOG_SECONDS and done < total:
                print(state, file=sys.stderr, flush=True)
                logged = now

        yield advance
