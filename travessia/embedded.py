"""The worker that `serve` keeps running beside the web server."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

logger = logging.getLogger(__name__)
RESTART_S = 2
GRACE_S = 10


@contextmanager
def embedded_worker() -> Iterator[None]:
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_running, args=(stopping,))
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()


def _keep_running(stopping: threading.Event) -> None:
    # -P: a folder named like one of our packages, in the user's working directory, must not be imported.
    command = [sys.executable, "-P", "-m", "travessia", "worker", "--embedded"]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    while not stopping.is_set():
        # In its own session, so that Ctrl+C reaches the server alone, which then stops the worker in order.
        with subprocess.Popen(
            command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
        ) as worker:
            while worker.poll() is None and not stopping.wait(0.5):
                pass
            if stopping.is_set():
                _stop(worker)
            else:
                logger.error("The worker ended with status %s and will be started again.", worker.returncode)
        stopping.wait(RESTART_S)


def _stop(worker: subprocess.Popen[bytes]) -> None:
    worker.terminate()
    try:
        worker.wait(GRACE_S)
    except subprocess.TimeoutExpired:
        # Its job stays in the database for the next start.
        worker.kill()
