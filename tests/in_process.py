"""Commands and jobs in the process of the tests, which has its imports and kernels already. That saves seconds each."""

import gc
import json
import logging
import os
import signal
import sys
import warnings
from contextlib import ExitStack, contextmanager
from subprocess import CompletedProcess
from tempfile import TemporaryFile

import pytest

from nlfea.batch.jobs import answer
from nlfea.cli.main import main

HIDDEN_BY_PYTHON = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)


@contextmanager
def captured(name, descriptor):
    """A file that takes sys.stdout or sys.stderr, and what libraries and children write to its descriptor."""
    kept = os.dup(descriptor)
    with TemporaryFile("w+", 1, "utf-8") as file, pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, name, file)
        os.dup2(file.fileno(), descriptor)
        try:
            yield file
        finally:
            os.dup2(kept, descriptor)
            os.close(kept)


@contextmanager
def warnings_on_stderr():
    """Where a user sees them. pytest would keep them to itself."""
    with warnings.catch_warnings(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(logging.getLogger(), "handlers", [])
        warnings.showwarning = lambda *found: sys.stderr.write(warnings.formatwarning(*found[:4]))
        for category in HIDDEN_BY_PYTHON:
            warnings.simplefilter("ignore", category)
        yield


def written_to(file):
    file.seek(0)
    return file.read()


def run_command(arguments):
    """As subprocess.run would, except that a traceback fails the test at once."""
    with ExitStack() as stack:
        streams = [stack.enter_context(captured(*stream)) for stream in (("stdout", 1), ("stderr", 2))]
        stack.enter_context(warnings_on_stderr())
        stack.callback(signal.signal, signal.SIGTERM, signal.getsignal(signal.SIGTERM))
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        patch.setattr(sys, "argv", ["nlfea", *arguments])
        patch.setattr(gc, "freeze", lambda: None)
        with pytest.raises(SystemExit) as ending:
            main()
        return CompletedProcess(arguments, ending.value.code, *map(written_to, streams))


def run_jobs(jobs, _workers):
    """In place of the local workers."""
    for job in jobs:
        yield job, json.loads(json.dumps(answer(job.request)))
