"""Presumptions, which only a bridge engineer may sign or revoke."""

from collections.abc import Mapping
from typing import Any

from analysis import InputError, Structure
from analysis.codes import class_name
from inventory.addresses import same_road, without_state
from inventory.history import Author, editing
from inventory.models import Crossing, Presumption, RoadSegment
from inventory.ownership import municipalities_named, parts_on_record, range_within
from inventory.selectors import joined_ranges
from inventory.services.rows import fill_row, order_range, save_row
from inventory.services.signing import revoke, signature
from inventory.signals import Event, Notice


def draft_presumption(*, values: Mapping[str, Any], author: Author) -> Presumption:
    """Checked as it would be at signing, and not saved."""
    draft = fill_row(Presumption(**signature(author)), values)
    _check(draft)
    return draft


def sign_presumption(*, values: Mapping[str, Any], author: Author) -> Presumption:
    draft = Presumption(**signature(author))
    with editing(author) as notices:
        presumption = save_row(draft, values, _check, author)
        notices.append(_notice(presumption))
    return presumption


def revoke_presumption(presumption: Presumption, *, author: Author) -> Presumption:
    return revoke(presumption, _notice(presumption), author)


def _notice(row: Presumption) -> Notice:
    return Notice(frozenset({Event.PRESUMPTION_CHANGED}), None, row.road or None, row.km_from, row.km_to)


def _check(row: Presumption) -> None:
    _check_place(row)
    for year in (row.year_from, row.year_to):
        Structure(year_built=year)
    if (row.year_from or 0) > (row.year_to or 9999):
        raise InputError("The last year cannot come before the first.")
    if (row.min_span_m is None) != (row.max_span_m is None):
        raise InputError("A span range needs both the shortest span and the longest.")
    spans_m = None if row.min_span_m is None or row.max_span_m is None else (row.min_span_m, row.max_span_m)
    Structure(span_range_m=spans_m, roadway_width_m=row.roadway_width_m)
    row.design_class = row.design_class and class_name(row.design_class)
    if not (row.design_class or row.system or row.scheme or spans_m or row.roadway_width_m):
        raise InputError("A presumption needs a class, a system, a scheme, a span range or a width.")


def _check_place(row: Presumption) -> None:
    order_range(row)
    towns = municipalities_named(row.municipalities)
    row.municipalities = "; ".join(towns)
    has_place = bool(row.road or row.owner or towns)
    if row.whole_network and has_place:
        raise InputError("Choose the whole network or a part of it, not both.")
    if not (row.whole_network or has_place) and row.year_from is None and row.year_to is None:
        raise InputError("Say what it applies to: the whole network, an owner, municipalities, a road or years.")
    if row.road:
        _check_road(row)
    if row.owner or towns:
        row.stretches = _stretches_of(row, towns)


def _check_road(row: Presumption) -> None:
    """A road may be on record only as the address of its bridges, and some of those lie past its drawn ends."""
    number = without_state(row.road)
    segments = RoadSegment.objects.filter(road__startswith=number).values_list("road", "km_start", "km_end")
    crossings = Crossing.objects.filter(road__startswith=number).values_list("road", "km_min", "km_max")
    drawn = [(low_km, high_km) for road, low_km, high_km in segments if same_road(road, row.road)]
    bridged = [(low_km, high_km) for road, low_km, high_km in crossings if same_road(road, row.road)]
    if drawn or not bridged:
        placed = [(low_km, high_km) for low_km, high_km in bridged if low_km is not None and high_km is not None]
        range_within([*drawn, *placed], row.road, row.km_from, row.km_to)


def _stretches_of(row: Presumption, towns: list[str]) -> list[list[Any]]:
    chosen = []
    for road, part in parts_on_record():
        is_owned = row.owner is None or part.owner == row.owner.name
        if is_owned and (not towns or part.municipality in towns) and (not row.road or same_road(road, row.road)):
            chosen.append((road, part.low_km, part.high_km))
    if not chosen:
        raise InputError("No stretch on record fits all of these choices.")
    return [[road, *km_range] for road, ranges in joined_ranges(chosen).items() for km_range in ranges]
