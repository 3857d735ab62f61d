"""Reading a table's rows field by field, as both importers do."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import shapely
from django.utils.translation import gettext

from analysis import InputError
from inventory.addresses import road_name
from inventory.importers import values
from inventory.importers.columns import header_key, layout_of, map_columns
from inventory.importers.files.projections import in_degrees, named_crs
from inventory.importers.files.table import Table
from inventory.importers.report import ImportReport

Parser = Callable[[Any], Any]
Progress = Callable[[float], None]
_TEXTS = {"code", "name", "owner", "municipality", "notes"}


@dataclass(frozen=True)
class Options:
    mapping: Mapping[str, str | None] = field(default_factory=dict)  # header: field, or None to skip the column
    surveyed: str | None = None
    crs: str | None = None
    dry_run: bool = False


class Cells:
    def __init__(self, table: Table, kind: str, options: Options) -> None:
        self.table = table
        self.crs = named_crs(options.crs) if options.crs else None
        self.columns = map_columns(table.headers, kind, options.mapping)
        fields = {index: name for name, index in self.columns.items()}
        self.report = ImportReport(
            dry_run=options.dry_run,
            layout=layout_of(table.headers),
            columns={header: fields.get(index) for index, header in enumerate(table.headers) if header},
        )
        self.geometries = table.geometries
        self.chosen = {header_key(header) for header in options.mapping}  # what is not here was guessed
        self.doubtful: set[int] = set()  # rows that are kept, but that a trip may not find where they are
        self.totals: set[int] = set()  # rows that sum up the others
        # Our own exports say all that is known, and mean each word: a name may be "N/A".
        self.is_export = "placement" in self.columns
        if self.geometries is None and "wkt" in self.columns:
            texts = [cell if isinstance(cell, str) and cell.count("(") < 2000 else None for cell in self.column("wkt")]
            texts = [text and " ".join(values.text(text).split()) for text in texts]
            drawn = in_degrees(shapely.from_wkt(texts, on_invalid="ignore"), self.crs) if texts else {}
            self.geometries = {table.rows[n - 1][0]: geometry for n, geometry in drawn.items()}

    def header(self, *names: str) -> str | None:
        """That of the first of these fields that has a column."""
        return next((self.table.headers[self.columns[name]] for name in names if name in self.columns), None)

    def column(self, name: str) -> list[Any]:
        return [cells[self.columns[name]] for _, cells in self.table.rows] if name in self.columns else []

    def cell(self, number: int, index: int) -> Any:
        return self._by_number[number][index]

    @cached_property
    def _by_number(self) -> dict[int, Sequence[Any]]:
        return dict(self.table.rows)

    def is_guessed(self, name: str) -> bool:
        """Whether the field's column was recognised by another name than its own."""
        key = header_key(self.header(name) or name)
        return key != header_key(name) and key not in self.chosen

    def unread_columns(self, pattern: re.Pattern[str]) -> list[int]:
        """Those with such a header that are neither read nor skipped on purpose."""
        keys = enumerate(map(header_key, self.table.headers))
        unread = [(index, key) for index, key in keys if index not in self.columns.values() and key not in self.chosen]
        return [index for index, key in unread if pattern.search(key)]

    def require(self, found: bool, needed: str) -> None:
        if not found:
            headers = ", ".join(repr(header[:30]) for header in self.table.headers[:12])
            raise InputError(
                "The file needs columns for {needed}, but has {headers}. Rename them or map them.",
                needed=needed,
                headers=headers,
            )

    def rows(self, parsers: Mapping[str, Parser]) -> Iterator[tuple[int, dict[str, Any], dict[str, InputError]]]:
        """Each row's number, its known values and its bad ones. Counts the ragged and the repeated on the way."""
        if self.table.short_rows:
            self.report.note(
                None, None, gettext("The rows have fewer fields than the header. Its last columns were taken as empty.")
            )
        for number, cells in self.table.ragged:
            cause = gettext("The row has {count} fields where the header has {expected}.")
            self.report.note(
                number,
                None,
                cause.format(count=len(cells), expected=self.table.file_width or len(self.table.headers)),
                rejected=True,
            )
        literal = _TEXTS if self.is_export else set()
        readers = [
            (name, index, _remembering(parsers[name], literal=name in literal))
            for name, index in self.columns.items()
            if name in parsers
        ]
        seen: set[str] = set()
        for number, cells in self.table.rows:
            known, bad = {}, {}
            for name, index, read in readers:
                if isinstance(value := read(cells[index]), InputError):
                    bad[name] = value
                elif value is not None:
                    known[name] = value
            if (key := self._key(number, cells)) in seen:
                self.report.duplicates += 1
                continue
            seen.add(key)
            yield number, known, bad

    def _key(self, number: int, cells: Sequence[Any]) -> str:
        geometry = self.geometries and self.geometries.get(number)
        texts = ["" if cell is None else str(cell).strip() for cell in cells]
        return "\x1f".join([*texts, geometry.wkb_hex if geometry else ""])


def _remembering(parser: Parser, *, literal: bool) -> Parser:
    """Columns repeat their values, so each text is parsed once."""
    parsed: dict[str, Any] = {"": None}

    def read(cell: Any) -> Any:
        if cell is None:
            return None
        if isinstance(cell, str) and cell in parsed:
            return parsed[cell]
        try:
            value = None if not literal and values.is_blank(cell) else parser(cell)
        except InputError as error:
            value = error.with_traceback(None)
        if isinstance(cell, str) and len(parsed) < 20_000:
            parsed[cell] = value
        return None if isinstance(value, str) and not value else value

    return read


def _federal_road(cell: Any) -> str:
    name = values.text(cell)
    return road_name(f"BR-{name}" if re.fullmatch(r"\d{1,3}", name) else name)


ROAD_PARSERS: dict[str, Parser] = {
    "road": lambda cell: road_name(values.text(cell)),
    "federal_road": _federal_road,
    "state": lambda cell: values.plain(cell).upper(),
}


def settle_road(known: dict[str, Any]) -> None:
    """Join the road's columns into its one name."""
    federal, state = known.pop("federal_road", None), known.pop("state", "")
    if road := known.get("road", federal):
        known["road"] = road_name(road, state)
