"""What the worker does for an import job. A task delivered twice does it once."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from django.utils import translation

from analysis import InputError
from inventory.choices import Source
from inventory.errors import explain
from inventory.exporters.rejected import write_rejected
from inventory.history import Author
from inventory.importers.bridges import import_bridges
from inventory.importers.cells import Options
from inventory.importers.columns import for_headers
from inventory.importers.files import read_table
from inventory.importers.files.table import Table
from inventory.importers.roads import import_roads
from inventory.models import Contents, ImportJob
from inventory.revision import writers_turn
from inventory.transfers.jobs import Status, rejected_path, write_progress

logger = logging.getLogger(__name__)
MAX_PROBLEMS = 2000


def run_import(pk: int, run: int) -> None:
    owed = ImportJob.objects.filter(pk=pk, run=run, status__in=[Status.PREVIEWING, Status.APPLYING])
    if not (job := owed.select_related("user").first()):
        return
    applying = job.status == Status.APPLYING
    found: dict[str, Any] = {}
    with translation.override(job.language):
        try:
            write_progress(job, 0.02)
            table = read_table(Path(job.file.path), layer=job.layer or None, crs=job.crs or None)
            found["headers"] = _samples(table)
            # The job ends in the transaction that changes the cadastre: both happen, or neither.
            with writers_turn() if applying else nullcontext():
                if owed.exists():
                    report = _report(job, table, dry_run=not applying)
                    owed.update(status=Status.APPLIED if applying else Status.PREVIEWED, report=report, **found)
        except InputError as error:
            owed.update(status=Status.FAILED, error=explain(error), report=None, **found)
        except Exception:
            logger.exception("Import %s failed", pk)
            cause = translation.gettext("The import failed, and nothing was changed. The server's log has the cause.")
            owed.update(status=Status.FAILED, error=cause, report=None, **found)


def _report(job: ImportJob, table: Table, *, dry_run: bool) -> dict[str, Any]:
    options = Options(for_headers(job.mapping, table.headers), job.surveyed or None, job.crs or None, dry_run)
    importer = import_bridges if job.contents == Contents.BRIDGES else import_roads
    author = Author(job.user, Source.IMPORT.value, job.filename)
    report = importer(table, options, author=author, progress=partial(write_progress, job))
    with rejected_path(job).open("w", encoding="utf-8-sig", newline="") as stream:
        write_rejected(stream, table, report)
    count = len(report.problems)
    report.problems = sorted(report.problems, key=lambda problem: (not problem.rejected, problem.row or 0))[
        :MAX_PROBLEMS
    ]
    return report.as_dict() | {"problem_count": count}


def _samples(table: Table) -> list[Sequence[str]]:
    def sample(index: int) -> str:
        cells = (str(cells[index]).strip() for _, cells in table.rows[:50] if cells[index] is not None)
        return "".join(filter(str.isprintable, next(filter(None, cells), "")[:60]))

    return [(header, sample(index)) for index, header in enumerate(table.headers) if header]
