"""Starting, changing and following imports. `running` does their work."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.utils import timezone, translation

from accounts.models import User
from analysis import InputError
from inventory.history import Author
from inventory.importers.columns import map_columns
from inventory.importers.coverage import declared_stretches
from inventory.importers.files.projections import named_crs
from inventory.importers.files.table import check_size
from inventory.models import Contents, ImportJob
from inventory.services.mappings import save_mapping
from jobs.queue import enqueue

JOB_KIND = "import"
Status = ImportJob.Status


def start_import(*, file: File, contents: str, user: User, **options: Any) -> ImportJob:
    """Keep the file and queue its preview. The options are `layer`, `crs`, `surveyed` and `mapping`."""
    Author(user).require_staff()
    check_size(file.size)
    upload = ImportJob(contents=contents, file=file, filename=Path(file.name or "").name[-200:], user=user)
    _set_options(upload, options)
    with transaction.atomic():
        _queue(upload, Status.PREVIEWING)
    return upload


def preview_again(upload: ImportJob, *, user: User, save_as: str = "", **options: Any) -> ImportJob:
    """With other options. `save_as` keeps the mapping for later files."""
    with transaction.atomic():
        upload = _unapplied(upload, user)
        if "mapping" in options and upload.headers:
            map_columns([header for header, _ in upload.headers], upload.contents, options["mapping"])
        if options.get("layer", upload.layer) != upload.layer:
            options["mapping"] = {}
        _set_options(upload, options)
        if save_as.strip():
            save_mapping(upload.contents, save_as, upload.mapping, author=Author(user))
        _queue(upload, Status.PREVIEWING)
    return upload


def apply_import(upload: ImportJob, *, user: User, previewed: str | None = None) -> ImportJob:
    """Asking twice applies it once. Whoever applies it is the author of its changes.

    `previewed` is the digest of the report that the user saw, which a newer preview may have replaced.
    """
    with transaction.atomic():
        upload = _locked(upload, user)
        if upload.status == Status.PREVIEWED:
            if previewed is not None and previewed != (upload.report or {}).get("digest", ""):
                raise InputError("These records have changed since the preview. Check it again.")
            upload.user = user
            _queue(upload, Status.APPLYING)
        elif upload.status not in {Status.APPLYING, Status.APPLIED}:
            raise InputError("An import can be applied only after its preview.")
    return upload


def discard_import(upload: ImportJob, *, user: User) -> None:
    with transaction.atomic():
        upload = _unapplied(upload, user)
        for path in (Path(upload.file.path), rejected_path(upload), progress_path(upload)):
            transaction.on_commit(partial(path.unlink, missing_ok=True))
        upload.delete()


def _locked(upload: ImportJob, user: User) -> ImportJob:
    Author(user).require_staff()
    return ImportJob.objects.select_for_update().get(pk=upload.pk)


def _unapplied(upload: ImportJob, user: User) -> ImportJob:
    upload = _locked(upload, user)
    if upload.status in {Status.APPLYING, Status.APPLIED}:
        raise InputError("This import has already been applied.")
    return upload


def _set_options(upload: ImportJob, options: Mapping[str, Any]) -> None:
    for name in ("layer", "crs", "surveyed", "mapping"):
        setattr(upload, name, options.get(name, getattr(upload, name)))
    upload.crs = upload.crs and named_crs(upload.crs)
    if upload.surveyed:
        if upload.contents != Contents.BRIDGES:
            raise InputError("Only a file of bridges can declare roads surveyed.")
        declared_stretches(upload.surveyed)


def _queue(upload: ImportJob, status: str) -> None:
    upload.status, upload.error, upload.run, upload.queued_at = status, "", upload.run + 1, timezone.now()
    upload.language = translation.get_language() or settings.LANGUAGE_CODE
    upload.save()
    progress_path(upload).unlink(missing_ok=True)
    enqueue(JOB_KIND, upload.pk)


def rejected_path(upload: ImportJob) -> Path:
    return Path(f"{upload.file.path}.rejected.csv")


def progress_path(upload: ImportJob) -> Path:
    """A file, because nobody sees what a transaction writes until it ends."""
    return Path(f"{upload.file.path}.progress")


def write_progress(upload: ImportJob, share: float) -> None:
    with suppress(OSError):
        progress_path(upload).write_text(f"{round(100 * share):3}")


def percent_done(upload: ImportJob) -> int:
    if not upload.is_running:
        return 100
    try:
        return int(progress_path(upload).read_text())
    except (OSError, ValueError):
        return 0
