"""Long work for which a web call waits. A worker does it, so the web process spends neither its time nor its memory.

The caller does the work itself where no worker can: with none alive, on a full disk, or inside a transaction.
"""

import base64
import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import Any, TypeVar, cast

from django.db import OperationalError, connection, transaction
from django.utils import timezone, translation
from django.utils.module_loading import import_string

from jobs import pulse, queue
from jobs.models import Errand, Job

logger = logging.getLogger(__name__)
KIND = "errand"
# After so long with no worker at any errand, the caller takes its own back. Behind other errands it waits.
TAKEN_WITHIN_S = 20.0
# A proxy commonly gives up at 120 s.
DONE_WITHIN_S = 100.0
POLL_S = 0.1
_FORGOTTEN_AFTER = timedelta(hours=1)

_Result = TypeVar("_Result")
_Function = TypeVar("_Function", bound=Callable[..., Any])
_ALLOWED: set[Callable[..., Any]] = set()


class UnfinishedError(Exception):
    """The errand's worker died, or the workers did not get through it in time."""


def errand(function: _Function) -> _Function:
    """Lets workers run this function of a module. It only reads, takes JSON values, and returns one, or bytes."""
    _ALLOWED.add(function)
    return function


def on_a_worker(function: Callable[..., _Result], *arguments: Any) -> _Result:
    """What the function returns or raises, in the active language. Or else UnfinishedError."""
    sent = _send(function, arguments)
    if sent is None:
        return function(*arguments)
    try:
        result_json = _wait_for(sent)
    finally:
        with suppress(OperationalError):
            Errand.objects.filter(pk=sent.pk).delete()
    return function(*arguments) if result_json is None else cast(_Result, _decoded(result_json))


def _send(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Errand | None:
    if connection.in_atomic_block or pulse.silence_s() > 3 * pulse.BEAT_S:
        return None
    try:
        with transaction.atomic():
            # Those of a web process that was killed.
            Errand.objects.filter(created_at__lt=timezone.now() - _FORGOTTEN_AFTER).delete()
            sent = Errand.objects.create(
                function=f"{function.__module__}.{function.__name__}",
                arguments_json=json.dumps(arguments),
                language=translation.get_language() or "",
            )
            queue.enqueue(KIND, sent.pk)
    except OperationalError:
        return None
    return sent


def _wait_for(sent: Errand) -> str | None:
    """The result's text, or None if the work has come back to the caller."""
    row = Errand.objects.filter(pk=sent.pk)
    started = attended_at = time.monotonic()
    while time.monotonic() - started < DONE_WITHIN_S:
        time.sleep(POLL_S)
        state, result_json = row.values_list("state", "result_json").get()
        if state == Errand.State.DONE:
            return result_json
        if state == Errand.State.RAISED:
            return None
        if state == Errand.State.LOST:
            break
        if state == Errand.State.TAKEN or Errand.objects.filter(state=Errand.State.TAKEN).exists():
            attended_at = time.monotonic()
        elif time.monotonic() - attended_at > TAKEN_WITHIN_S:
            return None
    raise UnfinishedError(sent.function)


def run(job: Job) -> None:
    row = Errand.objects.filter(pk=job.target)
    if not row.update(state=Errand.State.TAKEN) or (taken := row.first()) is None:
        return
    try:
        function = import_string(taken.function)
        if function not in _ALLOWED:
            raise LookupError(f"{taken.function} is not an errand.")
        with translation.override(taken.language or None):
            result = function(*json.loads(taken.arguments_json))
        row.update(state=Errand.State.DONE, result_json=_encoded(result))
    except Exception as error:
        # An exception cannot be stored whole. The caller meets it again, and answers as it would have.
        logger.info("The errand %s goes back to its caller: %r", taken.function, error)
        row.update(state=Errand.State.RAISED)


def give_up(job: Job) -> None:
    """What has killed a worker must not be tried in the web process."""
    Errand.objects.filter(pk=job.target).update(state=Errand.State.LOST)


def _encoded(result: Any) -> str:
    if isinstance(result, bytes):
        return json.dumps({"bytes": base64.b64encode(result).decode()})
    return json.dumps({"value": result})


def _decoded(result_json: str) -> Any:
    result = json.loads(result_json)
    return base64.b64decode(result["bytes"]) if "bytes" in result else result["value"]
