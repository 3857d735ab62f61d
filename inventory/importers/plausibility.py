"""Whether a column that was recognised by its header holds what that header was taken to mean."""

from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

from analysis import InputError
from inventory.importers import values
from inventory.importers.cells import Cells, Parser
from inventory.importers.files.table import is_total

_SAMPLE_ROWS = 2000
# Spans that cover less of the length than this are a count, or the longest span alone.
_LEAST_COVER = 0.6
_SHORTEST_USUAL_SPAN_M = 8.0


def checked_parsers(cells: Cells, parsers: dict[str, Parser]) -> dict[str, Parser]:
    """The parsers, with those of implausible columns refusing every value. A column that the user mapped is trusted."""
    doubts = {name: error for name, error in _doubts(cells) if cells.is_guessed(name)}
    return parsers | {name: _refusing(error) for name, error in doubts.items()}


def covers_too_little(known: dict[str, Any]) -> bool:
    deck_m = sum(known["spans_m"]) + sum(known.get("cantilevers_m", ()))
    return deck_m < _LEAST_COVER * known.get("length_m", 0)


def _refusing(error: InputError) -> Callable[[Any], Any]:
    def refuse(_cell: Any) -> None:
        raise error

    return refuse


def _doubts(cells: Cells) -> Iterator[tuple[str, InputError]]:
    lengths_m = _figures(cells, "length_m")
    if _counts_spans(cells):
        yield "spans_m", InputError("The column seems to count the spans, not to give their lengths.")
    if lengths_m and median(lengths_m) < 1.5:
        yield "length_m", InputError("The column seems to hold lengths in km, not in metres.")

    grades = _figures(cells, "condition")
    if sum(5 < grade <= 100 for grade in grades) > len(grades) / 4:
        yield "condition", InputError("The column seems to hold grades on another scale than 0 to 5.")

    clearances_m = _figures(cells, "clearance_m")
    widths_m = _figures(cells, "roadway_width_m") or _figures(cells, "deck_width_m")
    # A bare "gabarito" may be the horizontal one.
    may_be_width = values.plain(cells.header("clearance_m")).startswith("gabarito") and "vert" not in values.plain(
        cells.header("clearance_m")
    )
    if may_be_width and clearances_m and widths_m and median(clearances_m) > max(7, 0.7 * median(widths_m)):
        yield "clearance_m", InputError("The column seems to hold a width, not a height.")


def _counts_spans(cells: Cells) -> bool:
    """Every cell is one whole number, and most are too small for their row's length, or with none, for a span."""
    pairs = zip(_sample(cells, "spans_m"), _sample(cells, "length_m"), strict=True)
    rows = [(_figure(spans), _figure(length)) for spans, length in pairs if not values.is_blank(spans)]
    counts = [(count, length_m) for count, length_m in rows if count is not None and float(count).is_integer()]
    small = [
        count < (_LEAST_COVER * length_m if length_m else _SHORTEST_USUAL_SPAN_M) for count, length_m in counts if count
    ]
    return len(counts) == len(rows) and sum(small) > len(small) / 2


def _sample(cells: Cells, name: str) -> list[Any]:
    rows = [row for _, row in cells.table.rows[:_SAMPLE_ROWS] if not is_total(row)]
    return [row[cells.columns[name]] if name in cells.columns else None for row in rows]


def _figures(cells: Cells, name: str) -> list[float]:
    """Those of the column's first cells that are one number above zero."""
    return [figure for figure in map(_figure, _sample(cells, name)) if figure and figure > 0]


def _figure(cell: Any) -> float | None:
    try:
        return None if values.is_blank(cell) else values.number(cell, set(), "m")
    except InputError:
        return None
