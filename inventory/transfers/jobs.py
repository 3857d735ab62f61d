"""Starting, changing and following import jobs. `running` does their work."""

import logging
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.utils import timezone, translation
from django.utils.module_loading import import_string

from accounts.models import User
from analysis import InputError
from inventory.history import Author
from inventory.importers.columns import map_columns
from inventory.importers.coverage import declared_stretches
from inventory.importers.files.projections import named_crs
from inventory.importers.files.table import check_size
from inventory.models import Contents, ImportJob
from inventory.revision import writers_turn
from inventory.services.mappings import save_mapping

logger = logging.getLogger(__name__)
TASK = "inventory.run_import"
# A file that kills its worker must not be tried for ever.
GIVE_UP_AFTER = timedelta(hours=1)
Status = ImportJob.Status


def start_import(*, file: File, contents: str, user: User, **options: Any) -> ImportJob:
    """Keep the file and queue its preview. The options are `layer`, `crs`, `surveyed` and `mapping`."""
    Author(user).require_staff()
    check_size(file.size)
    job = ImportJob(contents=contents, file=file, filename=Path(file.name or "").name[-200:], user=user)
    _set_options(job, options)
    with transaction.atomic():
        _queue(job, Status.PREVIEWING)
    return job


def preview_again(job: ImportJob, *, user: User, save_as: str = "", **options: Any) -> ImportJob:
    """With other options. `save_as` keeps the mapping for later files."""
    with transaction.atomic():
        job = _unapplied(job, user)
        if "mapping" in options and job.headers:
            map_columns([header for header, _ in job.headers], job.contents, options["mapping"])
        if options.get("layer", job.layer) != job.layer:
            options["mapping"] = {}
        _set_options(job, options)
        if save_as.strip():
            save_mapping(job.contents, save_as, job.mapping, author=Author(user))
        _queue(job, Status.PREVIEWING)
    return job


def apply_import(job: ImportJob, *, user: User) -> ImportJob:
    """Asking twice applies it once. Whoever applies it is the author of its changes."""
    with transaction.atomic():
        job = _locked(job, user)
        if job.status == Status.PREVIEWED:
            job.user = user
            _queue(job, Status.APPLYING)
        elif job.status not in {Status.APPLYING, Status.APPLIED}:
            raise InputError("An import can be applied only after its preview.")
    return job


def discard_import(job: ImportJob, *, user: User) -> None:
    with transaction.atomic():
        job = _unapplied(job, user)
        for path in (Path(job.file.path), rejected_path(job), progress_path(job)):
            transaction.on_commit(partial(path.unlink, missing_ok=True))
        job.delete()


def _locked(job: ImportJob, user: User) -> ImportJob:
    Author(user).require_staff()
    return ImportJob.objects.select_for_update().get(pk=job.pk)


def _unapplied(job: ImportJob, user: User) -> ImportJob:
    job = _locked(job, user)
    if job.status in {Status.APPLYING, Status.APPLIED}:
        raise InputError("This import has already been applied.")
    return job


def _set_options(job: ImportJob, options: Mapping[str, Any]) -> None:
    for name in ("layer", "crs", "surveyed", "mapping"):
        setattr(job, name, options.get(name, getattr(job, name)))
    job.crs = job.crs and named_crs(job.crs)
    if job.surveyed:
        if job.contents != Contents.BRIDGES:
            raise InputError("Only a file of bridges can declare roads surveyed.")
        declared_stretches(job.surveyed)


def _queue(job: ImportJob, status: str) -> None:
    job.status, job.error, job.run, job.queued_at = status, "", job.run + 1, timezone.now()
    job.language = translation.get_language() or settings.LANGUAGE_CODE
    job.save()
    progress_path(job).unlink(missing_ok=True)
    transaction.on_commit(partial(_send, job))


def _send(job: ImportJob) -> None:
    try:
        import_string(settings.CELERY_APPLICATION).send_task(TASK, (job.pk, job.run), ignore_result=True)
    except Exception as error:
        logger.warning("The broker cannot be reached, so import %s will be sent again: %s", job.pk, error)


def rejected_path(job: ImportJob) -> Path:
    return Path(f"{job.file.path}.rejected.csv")


def progress_path(job: ImportJob) -> Path:
    """A file, because nobody sees what a transaction writes until it ends."""
    return Path(f"{job.file.path}.progress")


def write_progress(job: ImportJob, share: float) -> None:
    with suppress(OSError):
        progress_path(job).write_text(f"{round(100 * share):3}")


def _run(job: ImportJob) -> None:
    from inventory.transfers.running import run_import

    run_import(job.pk, job.run)


def follow(job: ImportJob, *, run_here: bool = False) -> int:
    """Its progress, in per cent. A job that has gone quiet lost its message or its worker, and is sent again."""
    if not job.is_running:
        return 100
    percent, heard_at = 0, job.queued_at.timestamp()
    with suppress(OSError, ValueError):
        heard_at, percent = progress_path(job).stat().st_mtime, int(progress_path(job).read_text())
    if time.time() - heard_at > 2 * settings.JOB_LEASE_S:
        write_progress(job, percent / 100)
        (_run if run_here else _send)(job)
    return percent


def follow_all(*, run_here: bool = False) -> None:
    """For the workers' sweep, so that an import goes on whether or not anyone is watching it."""
    running = ImportJob.objects.filter(status__in=[Status.PREVIEWING, Status.APPLYING])
    for job in running:
        if timezone.now() - job.queued_at < GIVE_UP_AFTER:
            follow(job, run_here=run_here)
            continue
        # It waits for a worker that is still applying the job, which then no longer matches.
        with writers_turn(), translation.override(job.language):
            cause = translation.gettext("The import was interrupted, and nothing was changed.")
            running.filter(pk=job.pk, run=job.run).update(status=Status.FAILED, error=cause, report=None)
