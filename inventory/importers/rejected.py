"""The rows that an import refused, as a CSV file to mend and import again."""

import csv
import re
from typing import IO, Any

from django.utils.translation import gettext

from inventory.importers.files.table import Table
from inventory.importers.report import ImportReport
from inventory.text import defused


def write_rejected(stream: IO[str], table: Table, report: ImportReport) -> None:
    rows = dict((*table.rows, *table.ragged))
    writer = csv.writer(stream)
    writer.writerow([gettext("row"), gettext("column"), gettext("cause"), *map(_cell, table.headers)])
    for problem in sorted((p for p in report.problems if p.rejected), key=lambda problem: problem.row or 0):
        writer.writerow(map(_cell, [problem.row, problem.column, problem.message, *rows.get(problem.row or 0, ())]))


def _cell(value: Any) -> Any:
    return defused(value) if isinstance(value, str) and not re.fullmatch(r"-[\d.,]+", value) else value
