"""Any file, as headers and rows; and the limits on its size."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings

from analysis import InputError
from inventory.importers.columns import layout_of, recognised
from inventory.text import quoted, repaired

MAX_COLUMNS = 500
MAX_CELLS = 40_000_000
TITLE_ROWS = 30
TOTAL = re.compile(r"(sub-?)?tota(l|is)( geral)?:?", re.IGNORECASE)
Row = tuple[int, Sequence[Any]]  # its number, and its cells


@dataclass
class Table:
    headers: list[str]
    rows: list[Row]
    ragged: list[Row] = field(default_factory=list)
    geometries: dict[int, Any] | None = None  # by row number, in longitude and latitude
    short_rows: bool = False  # every row stops before the header does
    file_width: int | None = None  # of the file's own header, where `headers` are a translation of it

    @classmethod
    def of(cls, records: Sequence[Mapping[str, Any]]) -> "Table":
        headers = list(dict.fromkeys(key for record in records for key in record))
        check_shape(len(records), len(headers))
        return cls(
            [_header(key) for key in headers],
            [(n, [record.get(key) for key in headers]) for n, record in enumerate(records, 1)],
        )


def _header(cell: Any) -> str:
    return "".join(filter(str.isprintable, " ".join(repaired("" if cell is None else str(cell)).split())))[:200]


def check_size(size_bytes: int) -> None:
    if size_bytes > settings.IMPORT_MAX_MB * 2**20:
        raise InputError("The file is larger than the limit of {most} MB.", most=settings.IMPORT_MAX_MB)


def check_shape(rows: int, columns: int, *, spare_rows: int = 0) -> None:
    if rows > settings.IMPORT_MAX_ROWS + spare_rows:
        raise InputError("The file has more than the limit of {most} rows.", most=settings.IMPORT_MAX_ROWS)
    if columns > MAX_COLUMNS:
        raise InputError("The file has more than the limit of {most} columns.", most=MAX_COLUMNS)
    if rows * columns > MAX_CELLS:
        raise InputError("The file has more than the limit of {most} cells.", most=MAX_CELLS)


def choose_layer(names: Sequence[str], wanted: str | None) -> str:
    """Never the first of several: the others' rows would be lost without a word."""
    if wanted in names or (len(names) == 1 and not wanted):
        return wanted or names[0]
    if not names:
        raise InputError("The file holds no table or layer that can be imported.")
    raise InputError("Choose one of the file's sheets or layers: {names}.", names=", ".join(map(quoted, names[:30])))


def filled(cells: Iterable[Any]) -> int:
    return sum(1 for cell in cells if cell is not None and (not isinstance(cell, str) or cell.strip()))


def has_content(cells: Iterable[Any]) -> bool:
    return any(cell is not None and (not isinstance(cell, str) or cell.strip()) for cell in cells)


def is_total(cells: Iterable[Any]) -> bool:
    """Whether the row sums up the others."""
    first = next((cell for cell in cells if has_content([cell])), None)
    return isinstance(first, str) and bool(TOTAL.fullmatch(first.strip()))


def header_position(rows: Sequence[Row]) -> int:
    """The row with the most known headers; or, with none, the first that is about as full as any."""
    top = [cells for _, cells in rows[:TITLE_ROWS]]
    fullest = max(map(filled, top))
    # A row of data may hold such words as "Planejada" too, but beside numbers.
    scores = [recognised(cells) - sum(map(_is_number, cells)) for cells in top]
    if max(scores) < 2 <= recognised(top[0]):
        return 0
    if max(scores) >= 2:
        return scores.index(max(scores))
    return next(index for index, cells in enumerate(top) if filled(cells) > fullest / 2)


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(re.fullmatch(r"[-+]?\d[\d.,+]*", cell)))


def table_from_grid(rows: list[Row]) -> Table:
    """From rows that are not blank: skip titles and repeated headers, and set ragged rows aside."""
    if not rows:
        raise InputError("The file is empty.")
    position = header_position(rows)
    header = rows[position][1]
    body = [row for row in rows[position + 1 :] if row[1] != header]
    headers = [_header(cell) for cell in header]
    while len(headers) > 1 and not headers[-1]:
        headers.pop()
    width = len(headers)
    check_shape(len(body), width)
    widths, short_rows = {width, len(header)}, False
    if body:
        usual, count = Counter(len(cells) for _, cells in body).most_common(1)[0]
        # A separator after every row's last field shifts nothing. Nor do the spare headers that ANTT's files have.
        short_rows = usual < width and layout_of(headers) == "ANTT"
        if short_rows or (
            count == len(body) > 1 and usual > width and not any(has_content(c[width:]) for _, c in body)
        ):
            widths = {usual}
    table = Table(headers, [], short_rows=short_rows)
    for number, cells in body:
        if len(cells) in widths:
            table.rows.append((number, cells if len(cells) >= width else [*cells, *[None] * (width - len(cells))]))
        else:
            table.ragged.append((number, cells))
    return table
