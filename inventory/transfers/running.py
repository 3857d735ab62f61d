"""What the worker does for an import. A job that runs twice does it once."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import translation

from analysis import InputError
from inventory.choices import Source
from inventory.errors import explain
from inventory.history import Author
from inventory.importers.bridges import import_bridges
from inventory.importers.cells import Options
from inventory.importers.columns import for_headers
from inventory.importers.files import read_table
from inventory.importers.files.table import Table
from inventory.importers.rejected import write_rejected
from inventory.importers.roads import import_roads
from inventory.models import Contents, ImportJob
from inventory.revision import writers_turn
from inventory.transfers.services import Status, rejected_path, write_progress
from jobs.models import Job

logger = logging.getLogger(__name__)
MAX_PROBLEMS = 2000
_AS_PREVIEWED = ("digest", "surveyed_km", "created", "updated", "unchanged", "rejected", "problem_count")


def _waiting(upload_id: int) -> QuerySet[ImportJob]:
    return ImportJob.objects.filter(pk=upload_id, status__in=[Status.PREVIEWING, Status.APPLYING])


def run_import(job: Job) -> None:
    """Preview or apply the upload that is the job's target, whichever it is waiting for."""
    upload = _waiting(job.target).select_related("user").first()
    if upload is None:
        return
    # Matches nothing once the upload has been queued again with other options, or finished by another worker.
    owed = _waiting(upload.pk).filter(run=upload.run)
    applying = upload.status == Status.APPLYING
    found: dict[str, Any] = {}
    with translation.override(upload.language):
        try:
            write_progress(upload, 0.02)
            table = read_table(Path(upload.file.path), layer=upload.layer or None, crs=upload.crs or None)
            found["headers"] = _samples(table)
            # The upload ends in the transaction that changes the cadastre: both happen, or neither.
            with writers_turn() if applying else nullcontext():
                if owed.exists():
                    owed.update(**(_applied(upload, table) if applying else _previewed(upload, table)), **found)
        except InputError as error:
            owed.update(status=Status.FAILED, error=explain(error), report=None, **found)
        except Exception:
            logger.exception("Import %s failed", upload.pk)
            cause = translation.gettext("The import failed, and nothing was changed. The server's log has the cause.")
            owed.update(status=Status.FAILED, error=cause, report=None, **found)


def give_up(job: Job) -> None:
    """A file that kills its worker must not be tried for ever."""
    # This waits for a worker that is still applying the file, after which the upload no longer matches.
    with writers_turn():
        upload = _waiting(job.target).select_for_update().first()
        if upload is None:
            return
        with translation.override(upload.language):
            cause = translation.gettext("The import was interrupted, and nothing was changed.")
        _waiting(upload.pk).update(status=Status.FAILED, error=cause, report=None)


def _previewed(upload: ImportJob, table: Table) -> dict[str, Any]:
    return {"status": Status.PREVIEWED, "report": _report(upload, table, dry_run=True)}


def _applied(upload: ImportJob, table: Table) -> dict[str, Any]:
    """Only if it does what its preview showed. Otherwise the result is taken back, and shown as a new preview."""
    shown = upload.report or {}
    with transaction.atomic():
        report = _report(upload, table, dry_run=False)
        # A preview made by release 0.1.0 has only the counts.
        if all(report[name] == shown[name] for name in _AS_PREVIEWED if name in shown):
            return {"status": Status.APPLIED, "report": report}
        transaction.set_rollback(True)
    cause = translation.gettext(
        "The cadastre changed after the preview, so nothing was applied. Check this new preview, then apply."
    )
    return {"status": Status.PREVIEWED, "report": report | {"dry_run": True, "change_set": None}, "error": cause}


def _report(upload: ImportJob, table: Table, *, dry_run: bool) -> dict[str, Any]:
    options = Options(for_headers(upload.mapping, table.headers), upload.surveyed or None, upload.crs or None, dry_run)
    importer = import_bridges if upload.contents == Contents.BRIDGES else import_roads
    author = Author(upload.user, Source.IMPORT.value, upload.filename)
    report = importer(table, options, author=author, progress=partial(write_progress, upload))
    with rejected_path(upload).open("w", encoding="utf-8-sig", newline="") as stream:
        write_rejected(stream, table, report)
    count = len(report.problems)
    earlier = ImportJob.objects.filter(contents=upload.contents, status=Status.APPLIED).exclude(pk=upload.pk)
    last_report = earlier.order_by("-pk").values_list("report", flat=True).first() or {}
    seen = {(problem["column"], problem["message"]) for problem in last_report.get("problems", ())}
    problems = [asdict(problem) for problem in report.by_urgency(seen)[:MAX_PROBLEMS]]
    return report.as_dict() | {"problems": problems, "problem_count": count}


def _samples(table: Table) -> list[Sequence[str]]:
    def sample(index: int) -> str:
        cells = (str(cells[index]).strip() for _, cells in table.rows[:50] if cells[index] is not None)
        return "".join(filter(str.isprintable, next(filter(None, cells), "")[:60]))

    return [(header, sample(index)) for index, header in enumerate(table.headers) if header]
