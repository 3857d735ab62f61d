"""A result as people read it. The page, the terminal and the CSV file are all drawn from this."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

from django.http import HttpResponse
from django.utils.translation import gettext

from analysis import InputError
from inventory.text import defused, quoted
from permits.studies.services.calculation import Row
from permits.wording.formatting import local_number

BLANK = "–"
MOST_COMPLETED_ROWS = 10_000


def whole(value: float) -> str:
    return local_number(value, ",.0f")


def tenths(value: float) -> str:
    return local_number(value, ",.1f")


def share(value: float) -> str:
    return local_number(value, ".0%")


class Cell(NamedTuple):
    text: str
    label: str
    numeric: bool
    url: str | None
    tone: str | None


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    show: Callable[[Any], str] = str
    numeric: bool = False
    link: Callable[[Row], str | None] | None = None
    tone: Callable[[Any], str | None] | None = None  # makes the cell a badge

    def cell(self, row: Row) -> Cell:
        value = row.get(self.key)
        if value is None or value in ("", []):
            return Cell(BLANK, self.label, self.numeric, url=None, tone=None)
        url = self.link(row) if self.link else None
        tone = self.tone(value) if self.tone else None
        return Cell(self.show(value), self.label, self.numeric, url, tone)


def number_column(key: str, label: str, show: Callable[[Any], str] = whole) -> Column:
    return Column(key, label, show, numeric=True)


@dataclass(frozen=True)
class Table:
    """`key` is its name in the result. `complete` adds what is too slow to work out for rows that nobody looks at."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    empty: str = ""
    complete: Callable[[Sequence[Row]], Iterable[Row]] | None = None

    def cells(self, rows: Sequence[Row]) -> list[list[Cell]]:
        """Some of its rows, as they are shown."""
        cells = []
        for row in self._completed(rows):
            cells.append([column.cell(row) for column in self.columns])
        return cells

    def write_csv(self, stream: IO[str]) -> None:
        """With codes and plain numbers, which are the same in either language. The shown columns come first."""
        rows = [*self._completed(self.rows[:MOST_COMPLETED_ROWS]), *self.rows[MOST_COMPLETED_ROWS:]]
        keys = [column.key for column in self.columns]
        every_key = {key for row in rows for key in row}
        keys += sorted(every_key - set(keys))
        writer = csv.writer(stream)
        writer.writerow(keys)
        for row in rows:
            writer.writerow([_csv_value(row.get(key)) for key in keys])

    def csv_response(self, file_stem: str) -> HttpResponse:
        text = io.StringIO()
        text.write("\ufeff")  # without the byte order mark, Excel garbles accents
        self.write_csv(text)
        disposition = f'attachment; filename="{file_stem}-{self.key}.csv"'
        return HttpResponse(text.getvalue(), "text/csv; charset=utf-8", headers={"Content-Disposition": disposition})

    def _completed(self, rows: Sequence[Row]) -> Iterable[Row]:
        return self.complete(rows) if self.complete else rows


def _csv_value(value: Any) -> Any:
    if isinstance(value, dict) and "message" in value:
        value = value["message"]
    elif isinstance(value, dict):
        value = [f"{key}={item}" for key, item in sorted(value.items())]
    if isinstance(value, list):
        value = " ".join(map(str, value))
    return defused(value) if isinstance(value, str) else value


class Bar(NamedTuple):
    label: str
    values: Sequence[float]  # one for each series
    text: str


def count_bar(label: str, count: float) -> Bar:
    """A bar of a chart with one series."""
    return Bar(label, [count], whole(count))


@dataclass(frozen=True)
class Chart:
    """Stacked bars. Each series is a label and a tone."""

    title: str
    bars: Sequence[Bar]
    series: Sequence[tuple[str, str]] = (("", "plain"),)
    full: float = 0.0  # the least value that fills a bar

    def drawn(self) -> Iterator[tuple[Bar, list[tuple[str, str, str]]]]:
        """Each bar with the tone, left edge and width of its pieces, out of 100."""
        totals = [sum(bar.values) for bar in self.bars]
        longest = max([self.full, *totals]) or 1.0
        for bar in self.bars:
            pieces = []
            left = 0.0
            for (_label, tone), value in zip(self.series, bar.values, strict=True):
                pieces.append((tone, f"{100 * left / longest:.2f}", f"{100 * value / longest:.2f}"))
                left += value
            yield bar, pieces


@dataclass(frozen=True)
class Layout:
    stats: Sequence[tuple[str, str]]  # figure and label
    tables: Sequence[Table]
    charts: Sequence[Chart] = ()
    notices: Sequence[tuple[str, str]] = ()  # tone and text
    notes: Sequence[str] = ()  # how to read it
    stops: dict[str, Any] | None = None  # GeoJSON for the map
    links: Sequence[tuple[str, str]] = ()  # label and format

    def table(self, key: str | None) -> Table:
        """The first, unless another is named."""
        for table in self.tables:
            if not key or table.key == key:
                return table
        choices = ", ".join(table.key for table in self.tables)
        raise InputError(
            "{field} must be one of {choices}, not {value}.", field="table", choices=choices, value=quoted(key)
        )


def yes_or_no(value: bool) -> str:
    return gettext("yes") if value else gettext("no")
