"""Independent analyses on all cores.

This process works through them, and workers join it if they take long enough. Workers are plain subprocesses: unlike
multiprocessing, they need no `__main__` guard in the user's script, and the death of one leaves the others alone.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from nlfea.compiler.threads import available_cores

# A task gets the number of threads that it may use, and whether to show its progress. It has to be picklable.
Task = Callable[[int | None, bool], Any]

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# In seconds: the wait before workers start, in which small models finish, and a stopped worker's time to close files.
_BEFORE_WORKERS_START, _TO_CLOSE = 0.7, 20


def start_worker(module: str, **options: Any) -> "subprocess.Popen[Any]":
    """With pipes to its input and from its output. -P and the path make it import the same nlfea as this process."""
    environment = os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(path or "." for path in sys.path)}
    command = [sys.executable, "-P", "-m", module]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, **options)


class _Queue:
    def __init__(self, tasks: Sequence[Task], threads: int) -> None:
        self.tasks, self.threads, self.waiting = tasks, threads, deque(range(len(tasks)))
        self.answers: dict[int, Any] = {}
        self.is_closed, self.lock = threading.Event(), threading.Lock()

    def take(self) -> int | None:
        with self.lock:
            return self.waiting.popleft() if self.waiting and not self.is_closed.is_set() else None


class _Worker(threading.Thread):
    """It leaves a task that goes wrong unanswered. This process then meets the same error, and reports it."""

    def __init__(self, queue: _Queue) -> None:
        super().__init__(daemon=True)
        self._queue, self.has_begun = queue, False
        self._process: subprocess.Popen[bytes] | None = None

    def run(self) -> None:
        queue = self._queue
        queue.is_closed.wait(_BEFORE_WORKERS_START)
        with contextlib.suppress(OSError, EOFError, pickle.PickleError):
            with queue.lock:
                if queue.is_closed.is_set() or not queue.waiting:
                    return
                self._process = process = start_worker("nlfea.analysis.worker")
            with process:
                assert process.stdin and process.stdout
                self.has_begun = pickle.load(process.stdout)
                while (number := queue.take()) is not None:
                    pickle.dump((queue.tasks[number], queue.threads), process.stdin)
                    process.stdin.flush()
                    queue.answers[number] = pickle.load(process.stdout)

    def stop(self) -> None:
        with self._queue.lock:
            process = self._process
        if process is not None:
            (process.terminate if self.has_begun else process.kill)()
            self.join(_TO_CLOSE)
            process.kill()


def side_by_side(tasks: Sequence[Task], most_at_once: int, threads: int | None, progress: bool) -> list[Any]:
    """The answers, in order. `threads` is the number of cores for all of them together."""
    cores = threads or available_cores()
    if (count := min(len(tasks), cores, most_at_once)) < 2:
        return [task(threads, progress) for task in tasks]
    queue = _Queue(tasks, cores // count)
    workers = [_Worker(queue) for _ in range(count - 1)]
    try:
        for worker in workers:
            worker.start()
        while (number := queue.take()) is not None:
            queue.answers[number] = tasks[number](queue.threads, progress)
        for worker in workers:
            if worker.has_begun:
                worker.join()
    finally:
        queue.is_closed.set()
        for worker in workers:
            worker.stop()
    return [queue.answers[n] if n in queue.answers else task(threads, progress) for n, task in enumerate(tasks)]
