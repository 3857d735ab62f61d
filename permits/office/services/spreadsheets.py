"""What the office's spreadsheets share: the upload, the columns, the plates, and the form that Excel opens."""

import csv
import io
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from accounts.identifiers import clean_plate
from analysis import InputError
from inventory.importers import values
from inventory.importers.columns import header_key
from inventory.importers.files import read_table
from inventory.importers.files.table import Table, is_total
from inventory.importers.report import ImportReport
from inventory.text import defused, quoted
from permits.office.services.fleet import split_plates

# One row's values, by field.
Row = dict[str, Any]


def read_upload(file: File, most_mb: int) -> Table:
    if file.size > most_mb * 2**20:
        raise InputError("The file is larger than the limit of {most} MB.", most=most_mb)
    with TemporaryDirectory(prefix="travessia-") as scratch:
        path = Path(scratch) / "upload"
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        return read_table(path)


def fields_by_header(spellings: Mapping[str, str]) -> dict[str, str]:
    """From each field's other spellings, parted by commas, to the field of each header's key."""
    return {header_key(name): field for field, others in spellings.items() for name in (field, *others.split(", "))}


def find_columns(headers: list[str], fields: Mapping[str, str], report: ImportReport) -> dict[str, int]:
    """The index of each known field's column. Unknown columns are noted in the report."""
    columns: dict[str, int] = {}
    for index, header in enumerate(headers):
        field = fields.get(header_key(header))
        if field and columns.setdefault(field, index) != index:
            raise InputError("The column {column} appears twice. Remove or rename one.", column=quoted(header))
        if header:
            report.columns[header] = field
        if header and not field:
            report.note(None, header, _("This column is not known, and was not read."))
    return columns


def parsed_rows(
    table: Table, columns: Mapping[str, int], parse_cell: Callable[[str, Any], Any], report: ImportReport
) -> Iterator[tuple[int, Row]]:
    """Each row's number, and the values of its filled cells. A row that cannot be read is rejected in the report."""
    for number, cells in table.ragged:
        cause = _("The row has {count} fields where the header has {expected}.")
        report.note(number, None, cause.format(count=len(cells), expected=len(table.headers)), rejected=True)
    for number, cells in table.rows:
        if is_total(cells):
            continue
        row = {}
        for field, index in columns.items():
            cell = cells[index]
            try:
                # "n/a" is not empty: it must not quietly become a default.
                if cell is not None and values.text(cell).strip("-– "):
                    row[field] = parse_cell(field, cell)
            except (InputError, ValidationError) as error:
                reject(report, number, error, table.headers[index])
                break
        else:
            yield number, row


def reject(report: ImportReport, number: int, error: InputError | ValidationError, column: str | None = None) -> None:
    cause = error if isinstance(error, InputError) else " ".join(error.messages)
    report.note(number, column, cause, rejected=True)


def plates_in(text: str) -> list[str]:
    """The plates of one cell, cleaned. A refusal says which of them is wrong."""
    return [_named_plate(part) for part in split_plates(text.removeprefix("'"))]


def _named_plate(text: str) -> str:
    try:
        return clean_plate(text)
    except ValidationError:
        raise InputError("{value} is not a plate. One looks like ABC1D23 or ABC-1234.", value=quoted(text)) from None


def csv_file(rows: Iterable[Sequence[str]]) -> bytes:
    """As the reader's Excel opens it: with semicolons where the decimal mark is a comma. No cell is a formula."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if get_format("DECIMAL_SEPARATOR") == "," else ",")
    writer.writerows([defused(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")
