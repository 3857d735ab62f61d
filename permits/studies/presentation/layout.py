"""A result as people read it. The page, the terminal and the CSV file are all drawn from this."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

from django.utils.translation import gettext

from analysis import InputError
from inventory.text import defused, quoted
from permits.wording.formatting import local_number

Row = dict[str, Any]
BLANK = "–"
MOST_WORDED_ROWS = 10_000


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
        if (value := row.get(self.key)) is None or value in ("", []):
            return Cell(BLANK, self.label, self.numeric, None, None)
        url, tone = self.link(row) if self.link else None, self.tone(value) if self.tone else None
        return Cell(self.show(value), self.label, self.numeric, url, tone)


def figure(key: str, label: str, show: Callable[[Any], str] = whole) -> Column:
    return Column(key, label, show, numeric=True)


@dataclass(frozen=True)
class Table:
    """`key` is its name in the result. `worded` adds what is too slow to work out for rows that nobody looks at."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    empty: str = ""
    worded: Callable[[Sequence[Row]], Iterable[Row]] | None = None

    def cells(self, rows: Sequence[Row]) -> list[list[Cell]]:
        return [[column.cell(row) for column in self.columns] for row in (self.worded(rows) if self.worded else rows)]

    def write_csv(self, stream: IO[str]) -> None:
        """With codes and plain numbers, which are the same in either language."""
        rows = [*self.worded(self.rows[:MOST_WORDED_ROWS]), *self.rows[MOST_WORDED_ROWS:]] if self.worded else self.rows
        keys = [column.key for column in self.columns]
        keys += sorted({key for row in rows for key in row} - set(keys))
        writer = csv.writer(stream)
        writer.writerow(keys)
        writer.writerows([_plain(row.get(key)) for key in keys] for row in rows)


def _plain(value: Any) -> Any:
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


@dataclass(frozen=True)
class Chart:
    """Stacked bars. Each series is a label and a tone."""

    title: str
    bars: Sequence[Bar]
    series: Sequence[tuple[str, str]] = (("", "plain"),)
    full: float = 0.0  # the least value that fills a bar

    def drawn(self) -> Iterator[tuple[Bar, list[tuple[str, str, str]]]]:
        """Each bar with the tone, left edge and width of its pieces, out of 100."""
        longest = max(self.full, *(sum(bar.values) for bar in self.bars), 0.0) or 1.0
        for bar in self.bars:
            lefts = [sum(bar.values[:index]) for index in range(len(bar.values))]
            pieces = zip(self.series, lefts, bar.values, strict=True)
            yield bar, [(tone, f"{100 * x / longest:.2f}", f"{100 * w / longest:.2f}") for (_, tone), x, w in pieces]


@dataclass(frozen=True)
class Report:
    stats: Sequence[tuple[str, str]]  # figure and label
    tables: Sequence[Table]
    charts: Sequence[Chart] = ()
    notices: Sequence[tuple[str, str]] = ()  # tone and text
    notes: Sequence[str] = ()  # how to read it
    stops: dict[str, Any] | None = None  # GeoJSON for the map
    links: Sequence[tuple[str, str]] = field(default=())  # label and format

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
