"""A worker of `side_by_side`: answers pickled tasks until its input closes, or until one goes wrong."""

import contextlib
import os
import pickle
import signal
import sys
from importlib import import_module

from nlfea.us_units.choice import keeping_si


@keeping_si()
def serve() -> None:
    # The parent handles Ctrl-C and passes it on as SIGTERM, so that a run closes its files.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # whatever a library prints stays out of the answers
        answer: object = bool(import_module("nlfea.analysis.run"))  # tells the parent that imports are done
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            task, threads = pickle.load(sys.stdin.buffer)
            answer = task(threads, False)


if __name__ == "__main__":
    with contextlib.suppress(Exception, KeyboardInterrupt):
        serve()
    os._exit(0)
