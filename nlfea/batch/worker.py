"""A local worker: reads one request per line and writes one answer per line, until its input closes."""

import json
import os
import signal
import sys

from nlfea.batch.jobs import answer


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C, the batch stops its workers
    with os.fdopen(os.dup(1), "w") as answers:
        os.dup2(2, 1)  # whatever a library prints stays out of the answers
        for request in sys.stdin:
            print(json.dumps(answer(request)), file=answers, flush=True)


if __name__ == "__main__":
    try:
        serve()
    except BrokenPipeError:  # the batch was killed
        sys.exit(1)
