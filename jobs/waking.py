"""Telling the workers that there is work. A message that is lost costs only the wait for their next sweep."""

import logging
import math
import threading
import time

from django.conf import settings
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)
TASK = "jobs.work"
WAKE_GAP_S = 0.25


def wake() -> None:
    """Send one message, which wakes one worker."""
    try:
        import_string(settings.CELERY_APPLICATION).send_task(TASK, ignore_result=True)
    except Exception as error:
        logger.warning("The broker cannot be reached, so the job waits for a worker's sweep: %s", error)


class Waker:
    """A busy worker takes a message a second, so calls that come close together share one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._sent_at = -math.inf
        self._is_waiting = False

    def wake_soon(self) -> None:
        with self._lock:
            if self._is_waiting:
                return
            wait_s = self._sent_at + WAKE_GAP_S - time.monotonic()
            self._is_waiting = True
        if wait_s <= 0:
            self._send()
        else:
            timer = threading.Timer(wait_s, self._send)
            timer.daemon = True
            timer.start()

    def _send(self) -> None:
        with self._lock:
            self._sent_at = time.monotonic()
            self._is_waiting = False
        wake()
