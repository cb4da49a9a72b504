"""Running jobs on this machine."""

import contextlib
import json
import queue
import subprocess
import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from nlfea.analysis.side_by_side import start_worker
from nlfea.batch.jobs import Job

_ATTEMPTS = 3


class _Worker:
    """A process that starts when it is first asked, and again if it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._lock, self._closed = threading.Lock(), False

    def ask(self, request: str) -> dict[str, Any]:
        for _ in range(_ATTEMPTS):
            with self._lock:
                if self._closed:
                    break
                process = self._process = self._process or start_worker("nlfea.batch.worker", text=True)
            assert process.stdin and process.stdout
            with contextlib.suppress(OSError, ValueError):
                print(request, file=process.stdin, flush=True)
                return json.loads(process.stdout.readline())
            self._stop()
        return {"error": f"its worker died {_ATTEMPTS} times. It may need more memory: use fewer workers."}

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError), process:
                process.kill()


def run_locally(jobs: list[Job], count: int) -> Generator[tuple[Job, dict[str, Any]], None, None]:
    """Each job with its answer, as they finish."""
    workers = [_Worker() for _ in range(min(count, len(jobs)))]
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def ask(job: Job) -> tuple[Job, dict[str, Any]]:
        worker = idle.get()
        try:
            return job, worker.ask(job.request)
        finally:
            idle.put(worker)

    pool = ThreadPoolExecutor(len(workers))
    try:
        for finished in as_completed([pool.submit(ask, job) for job in jobs]):
            yield finished.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()
