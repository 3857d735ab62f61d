"""A permit's route as a driver follows it: each road in turn, with what applies along it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from inventory.network.legs import Leg, parse_route
from inventory.network.snapshot import current
from inventory.network.stretches import RoadSet
from permits.documents.presentation import common
from permits.engine.findings import Note
from permits.models import Evaluation, Permit
from permits.office.selectors.staff_terms import StaffTerm, TermKind
from permits.validity.causes import Cause
from permits.validity.standing import Validity
from permits.wording.summaries import bridge_name

# The direction is that of the leg's first stretch, long enough to pass over a ramp's curve.
_HEADING_OVER_KM = 2.0
_COMPASS = ("north", "north_east", "east", "south_east", "south", "south_west", "west", "north_west")


class Sign(NamedTuple):
    """What holds at a bridge or along a stretch. Its km are in travel order."""

    km_from: float
    km_to: float
    texts: tuple[str, ...]
    bridge: str = ""
    closes: bool = False  # whether the vehicle may not pass there at some times


@dataclass(frozen=True)
class Step:
    leg: Leg
    town: str  # where it starts, if the road file says
    heading: str  # of `_COMPASS`, or empty where the road is not drawn
    signs: list[Sign]


def issued_on(permit: Permit) -> Evaluation:
    evaluation = permit.decision.evaluation
    assert evaluation is not None  # only a denial has none
    return evaluation


def steps_of(validity: Validity) -> list[Step]:
    """The conditions are those that the permit was issued with, and the restrictions are today's."""
    permit = validity.permit
    legs = [Leg(**leg) for leg in issued_on(permit).inputs["scan"]["legs"]]
    signs: list[list[Sign]] = [[] for _leg in legs]
    for index, sign in _at_bridges(permit):
        signs[index].append(sign)
    for road, sign in (*_along_stretches(permit), *_restrictions(validity)):
        for index, leg in enumerate(legs):
            if road == leg.road and (part := _part_on(leg, sign)):
                signs[index].append(part)
    roads = current().network.roads
    return [
        Step(leg, _town(roads, leg), _heading(roads, leg), _in_travel_order(leg, own))
        for leg, own in zip(legs, signs, strict=True)
    ]


def _at_bridges(permit: Permit) -> Iterator[tuple[int, Sign]]:
    """Each with the index of its leg, since a bridge's conditions may differ on the way back."""
    evaluation = issued_on(permit)
    crossings = evaluation.inputs["scan"]["crossings"]
    for crossing, bridge in zip(crossings, evaluation.result["bridges"], strict=True):
        if conditions := common.crossing_conditions(bridge, permit.decision):
            yield crossing["leg"], Sign(crossing["km"], crossing["km"], tuple(conditions), bridge_name(bridge))


def _along_stretches(permit: Permit) -> Iterator[tuple[str, Sign]]:
    """Each condition that names stretches, worded for one of them at a time, and owners' on their own roads."""
    result = issued_on(permit).result
    for note in result["notes"]["conditions"]:
        if stretches := note["values"].get("stretches"):
            for leg in parse_route(stretches):
                text = Note(note["code"], note["values"] | {"stretches": str(leg)}).message
                yield leg.road, Sign(leg.km_from, leg.km_to, (text,), closes=note["code"] == "outside")
    for stored in permit.decision.face.get("staff_terms", ()):
        term = StaffTerm(**stored)
        for owned in result.get("owners", ()):
            if term.kind == TermKind.OWNER_CONDITION and term.owner == owned["owner"]:
                yield owned["road"], Sign(owned["km_from"], owned["km_to"], (term.label,))


def _restrictions(validity: Validity) -> Iterator[tuple[str, Sign]]:
    closing = [cause for exclusion in validity.exclusions for cause in exclusion.causes]
    for causes, closes in ((closing, True), (validity.notes, False)):
        for cause in causes:
            if cause.place:
                yield cause.place.road, _sign_of(cause, closes)


def _sign_of(cause: Cause, closes: bool) -> Sign:
    place = cause.place
    assert place is not None
    return Sign(place.km_from, place.km_to, (cause.said.message,), place.bridge_name or place.bridge_code, closes)


def _part_on(leg: Leg, sign: Sign) -> Sign | None:
    low_km = max(min(sign.km_from, sign.km_to), leg.low_km)
    high_km = min(max(sign.km_from, sign.km_to), leg.high_km)
    only_touches = low_km == high_km and sign.km_from != sign.km_to
    if low_km > high_km or only_touches:
        return None
    first_km, last_km = (low_km, high_km) if leg.increasing else (high_km, low_km)
    return sign._replace(km_from=first_km, km_to=last_km)


def _in_travel_order(leg: Leg, signs: list[Sign]) -> list[Sign]:
    return sorted(dict.fromkeys(signs), key=lambda sign: abs(sign.km_from - leg.km_from))


def _town(roads: RoadSet, leg: Leg) -> str:
    towns = (stretch.municipality for stretch in roads.along(leg.road, leg.km_from, leg.km_from))
    return next(filter(None, towns), "")


def _heading(roads: RoadSet, leg: Leg) -> str:
    """A point of the compass. Left and right would mislead at an interchange, whose ramps are not drawn."""
    ahead_km = min(leg.length_km, _HEADING_OVER_KM)
    line = roads.line_of(Leg(leg.road, leg.km_from, leg.km_from + (ahead_km if leg.increasing else -ahead_km)))
    if len(line) < 2:
        return ""
    start, end = roads.to_plane(line[[0, -1]])
    east_m, north_m = end - start
    return _COMPASS[round(math.degrees(math.atan2(east_m, north_m)) / 45) % len(_COMPASS)]
