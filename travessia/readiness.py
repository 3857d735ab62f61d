"""Whether the installation can do all of its work, and not only answer."""

import logging
import shutil
from typing import NamedTuple

from django.conf import settings
from django.core.cache import cache
from django.db import Error
from django.utils.translation import gettext as _

from jobs import pulse

logger = logging.getLogger(__name__)
OK = "ok"
# On SQLite a large import holds the only pen for a minute or so, and the heartbeat waits for it.
LONGEST_SILENCE_S = 120
LONGEST_WAIT_S = 300
FULL_BYTES = 5 << 20
LOW_BYTES = 500 << 20
_KEPT_S = 10


class Readiness(NamedTuple):
    """Each is `OK`, or a word for what is wrong."""

    database: str
    disk: str
    workers: str
    queue: str

    @property
    def is_ready(self) -> bool:
        """A disk that is only low still takes writes."""
        return self.database == self.workers == self.queue == OK and self.disk in (OK, "low")


def readiness() -> Readiness:
    try:
        workers = "missing" if pulse.silence_s() > LONGEST_SILENCE_S else OK
        queue = "behind" if pulse.longest_wait_s() > LONGEST_WAIT_S else OK
    except Error as error:
        logger.error("The readiness check cannot use the database: %s", error)
        return Readiness("unavailable", _disk(), "unknown", "unknown")
    return Readiness(OK, _disk(), workers, queue)


def _disk() -> str:
    folders = [folder for folder in (settings.TRAVESSIA_HOME, settings.MEDIA_ROOT) if folder.exists()]
    free_bytes = min((shutil.disk_usage(folder).free for folder in folders), default=0)
    if free_bytes < FULL_BYTES:
        return "full"
    return "low" if free_bytes < LOW_BYTES else OK


def notices_for_staff() -> list[str]:
    """Every page asks, so the answer may be a few seconds old."""
    found = cache.get_or_set("readiness", readiness, _KEPT_S)
    sentences = {
        ("disk", "full"): _("The server's disk is full. Pages can be read, but nothing can be saved."),
        ("disk", "low"): _("The server's disk is nearly full."),
        ("workers", "missing"): _("No worker is running. Requests, rechecks of permits and e-mails wait for one."),
        ("queue", "behind"): _("Work has waited for over five minutes. Decisions and rechecks of permits are late."),
    }
    return [sentence for (part, state), sentence in sentences.items() if getattr(found, part) == state]
