"""Whether a column that was recognised by its header holds what that header was taken to mean."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from statistics import median
from typing import Any

from analysis import InputError
from inventory.importers import values
from inventory.importers.cells import Cells, Parser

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
    spans_m = _figures(cells, "spans_m")
    are_whole = bool(spans_m) and all(float(span_m).is_integer() for span_m in spans_m)
    if are_whole and median(spans_m) < (_LEAST_COVER * median(lengths_m) if lengths_m else _SHORTEST_USUAL_SPAN_M):
        single = [cell for cell in cells.column("spans_m")[:_SAMPLE_ROWS] if not values.is_blank(cell)]
        if len(single) == len(spans_m):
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


def _figures(cells: Cells, name: str) -> list[float]:
    """Those of the column's first cells that are one number above zero."""
    found = []
    for cell in cells.column(name)[:_SAMPLE_ROWS]:
        with suppress(InputError):
            if not values.is_blank(cell):
                found.append(values.number(cell, set(), "m"))
    return [figure for figure in found if figure > 0]
