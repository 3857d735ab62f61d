"""Which spans would let a vehicle pass a bridge whose record has none. Each is put through the engine's own checks."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from analysis import InputError, Structure
from analysis.structure import Scheme
from inventory.records import BridgeRecord
from permits.engine.examination import Examination
from permits.engine.passage import Passage
from permits.engine.trips import Trip

# The spans of ordinary road bridges, which are those that a survey is likely to find.
_SHORTEST_SPAN_M = 5.0
_LONGEST_SPAN_M = 45.0
_MOST_LAYOUTS = 4
_SPANS_WITHOUT_A_LENGTH_M = (10.0, 20.0, 30.0, 40.0)
_NO_CANTILEVERS = (0.0, 0.0)


class Layout(NamedTuple):
    """Equal, simply supported spans, with no cantilever."""

    spans: int
    span_m: float


@dataclass(frozen=True)
class PassingSpans:
    any_without_cantilevers: bool = False  # recording that it has no cantilever is enough
    passing: tuple[Layout, ...] = ()
    stopped: tuple[Layout, ...] = ()


def passing_spans(trip: Trip, bridge: BridgeRecord) -> list[tuple[str | None, PassingSpans]]:
    """The name and the answer of each structural unit that lacks its spans and, taken alone, stops the vehicle."""
    answers = []
    for unit in bridge.units:
        alone = bridge if len(bridge.units) == 1 else replace(bridge, units=(unit,), length_m=unit.structure.length_m)
        if unit.structure.spans_m is None and not _passes(trip, alone):
            answers.append((unit.name, _of_one_unit(trip, alone)))
    return answers


def _of_one_unit(trip: Trip, bridge: BridgeRecord) -> PassingSpans:
    structure = bridge.units[0].structure
    if structure.cantilevers_m is None and _passes(trip, bridge, cantilevers_m=_NO_CANTILEVERS):
        return PassingSpans(any_without_cantilevers=True)
    passing: list[Layout] = []
    stopped: list[Layout] = []
    for layout in _layouts(structure):
        supposed = {"spans_m": (layout.span_m,) * layout.spans, "span_range_m": None, "scheme": Scheme.SIMPLE}
        passes = _passes(trip, bridge, cantilevers_m=_NO_CANTILEVERS, **supposed)
        (passing if passes else stopped).append(layout)
    return PassingSpans(passing=tuple(passing), stopped=tuple(stopped))


def _layouts(structure: Structure) -> list[Layout]:
    """A few that fill the recorded length, from the longest spans to the shortest. None contradicts the record."""
    if structure.scheme not in (None, Scheme.SIMPLE) or structure.hinges_m or any(structure.cantilevers_m or ()):
        return []
    shortest_m, longest_m = structure.span_range_m or (_SHORTEST_SPAN_M, _LONGEST_SPAN_M)
    length_m = structure.length_m
    if length_m is None:
        return [Layout(1, span_m) for span_m in _SPANS_WITHOUT_A_LENGTH_M if shortest_m <= span_m <= longest_m]
    counts = range(1, max(int(length_m / shortest_m), 1) + 1)
    layouts = [Layout(count, length_m / count) for count in counts if length_m / count <= longest_m]
    if len(layouts) <= _MOST_LAYOUTS:
        return layouts
    last = len(layouts) - 1
    # Spans shorten ever more slowly as their number grows, so the picks crowd towards the few long ones.
    picks = {round(last * (step / (_MOST_LAYOUTS - 1)) ** 2) for step in range(_MOST_LAYOUTS)}
    return [layouts[pick] for pick in sorted(picks)]


def _passes(trip: Trip, bridge: BridgeRecord, **supposed: Any) -> bool:
    """Whether no check of its strength would stop the vehicle, with these values in the record of its only unit."""
    (unit,) = bridge.units
    try:
        unit = replace(unit, structure=replace(unit.structure, **supposed))
    except InputError:
        return False
    passage = replace(Passage.of(replace(bridge, units=(unit,)), "carries"), on_a_route=True)
    return not any(finding.structural for finding in Examination(trip, passage).stops)
