"""Studies as background jobs. Each part is one job of the queue, behind everything that concerns a permit."""

import json
import time
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Avg, JSONField, Value
from django.db.models.functions import Cast
from django.utils import timezone

from accounts.audit import digest_of
from accounts.models import User
from analysis import InputError
from analysis.caching import forget_arrays
from inventory.allocator import return_free_memory
from inventory.collector import without_collector
from inventory.errors import explain
from inventory.network.snapshot import current
from jobs.models import Job
from jobs.queue import enqueue
from jobs.waking import wake
from permits.engine.assessment import forget_verdicts
from permits.models import JobKind, Study, StudyPart
from permits.studies.services.calculation import Json, Progress
from permits.studies.services.kinds import calculation_named

KEPT_DAYS = 30
KEPT_PUBLIC = 20
REPORT_S = 0.5
# Each message wakes one worker.
_MOST_WAKINGS = 16
# A longer study of a large cadastre needs the memory that the caches hold, and takes far longer than they do to refill.
_MANY_PARTS = 16


def key_of(kind: str, params: Json, basis: str = "") -> str:
    return digest_of([kind, params, basis])


def start(
    kind: str, params: Json, by: User | None, *, basis: str = "", asked: Json | None = None, tasks: Any = None
) -> Study:
    """Queue a study's parts, or give the same study if it is still running. The caller has checked who may."""
    key = key_of(kind, params, basis)
    if tasks is None:
        tasks = calculation_named(kind).split(params)
    with transaction.atomic():
        if running := Study.objects.filter(key=key, state=Study.State.RUNNING).first():
            return running
        _forget_old()
        study = Study.objects.create(kind=kind, params=params, asked=asked or {}, basis=basis, key=key, created_by=by)
        parts = [StudyPart(study=study, task=task) for task in tasks]
        if not parts:
            # With nothing to do there is still a result to make, so one part stands ready for the merge.
            parts = [StudyPart(study=study, finished=True)]
        StudyPart.objects.bulk_create(parts)
        enqueue(JobKind.STUDY, *(part.pk for part in parts))
        for _ in range(min(len(parts), _MOST_WAKINGS) - 1):
            transaction.on_commit(wake)
    return study


def _forget_old() -> None:
    ended = Study.objects.exclude(state=Study.State.RUNNING).only("pk")
    ended.filter(created_at__lt=timezone.now() - timedelta(days=KEPT_DAYS)).delete()
    # Anyone may start a reach study, so only the newest few are kept.
    reach_ids = ended.filter(kind="reach").values_list("pk", flat=True)
    ended.filter(pk__in=list(reach_ids[KEPT_PUBLIC:])).delete()


@without_collector()
def run_part(job: Job) -> None:
    """Whoever finds every part finished merges them. If it dies doing so, its job comes round again."""
    part = StudyPart.objects.defer("result").select_related("study").filter(pk=job.target).first()
    if part is None:
        return
    study = part.study
    calculation = calculation_named(study.kind)
    is_large = study.parts.count() > _MANY_PARTS and current().is_large
    if is_large:
        forget_verdicts()
    try:
        if not part.finished:
            result = calculation.run(study.params, part.task, _reporter(part))
            StudyPart.objects.filter(pk=part.pk, finished=False).update(finished=True, share_done=1, result=result)
        if study.parts.filter(finished=False).exists():
            return
        if is_large:
            forget_arrays()
        result_json = _merged_json(study)
        if result_json is not None:
            return_free_memory()
            _end(study, Study.State.DONE, result=Cast(Value(result_json), JSONField()))
    except InputError as error:
        _fail(study, error)


def _merged_json(study: Study) -> str | None:
    """The study's result. None if another worker has just ended the study.

    It is text so that a country's rows are let go before the database makes its own copies of them.
    """
    return_free_memory()
    results = list(study.parts.values_list("result", flat=True).iterator(chunk_size=1))
    if not results:
        return None
    results = [result for result in results if result is not None]
    return json.dumps(calculation_named(study.kind).merge(study.params, results), separators=(",", ":"))


def _reporter(part: StudyPart) -> Progress:
    reported_at = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal reported_at
        if total and time.monotonic() - reported_at > REPORT_S:
            StudyPart.objects.filter(pk=part.pk, finished=False).update(share_done=done / total)
            reported_at = time.monotonic()

    return report


def give_up(job: Job) -> None:
    if study := Study.objects.filter(parts=job.target).first():
        _fail(study, InputError("The calculation failed. The worker's log has the cause."))


def _fail(study: Study, error: InputError) -> None:
    values = {name: value if isinstance(value, int | float) else str(value) for name, value in error.values.items()}
    _end(study, Study.State.FAILED, error={"template": error.template, "values": values})


def _end(study: Study, state: Study.State, **outcome: Any) -> None:
    with transaction.atomic():
        running = Study.objects.filter(pk=study.pk, state=Study.State.RUNNING)
        if running.update(state=state, finished_at=timezone.now(), **outcome):
            study.parts.only("pk").delete()


def percent_done(study: Study) -> int:
    if study.state != Study.State.RUNNING:
        return 100
    share = study.parts.aggregate(share=Avg("share_done"))["share"]
    return 99 if share is None else min(int(100 * share), 99)


def refusal(study: Study) -> InputError:
    return InputError(study.error["template"], **study.error["values"])


def failure(study: Study) -> str | None:
    return explain(refusal(study)) if study.error else None
