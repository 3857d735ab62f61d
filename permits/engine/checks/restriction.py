"""Is the bridge or the stretch closed, or posted below this vehicle, and at which of the trip's times?

A restriction that leaves the trip some time is a condition. One that leaves it none is a failure.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from itertools import accumulate
from typing import Any, NamedTuple

from analysis import Outcome
from inventory.network.legs import Leg
from inventory.network.ranges import HAIR_KM, Range, merged
from inventory.network.records import RestrictedStretch, RouteCrossing, RouteScan
from inventory.records import MINUTES_A_DAY, BridgeRecord, RestrictionRecord
from permits.engine.checks import legal
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.law.standing import standing_of
from permits.engine.law.terms import keeps_to_daylight
from permits.engine.passage import Passage, opposite_direction
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles.spec import Body
from permits.engine.within import within

# The conditions that this check gives. They follow the road's records, and are not frozen with a permit.
NOTE_CODES = ("restricted", "restriction_note")
_NONE = CheckResult.of(Finding("restriction", "none", Outcome.PASS))
_WITHIN = Finding("restriction", "within", Outcome.PASS)

# The law says dawn to sunset, which is about six to six in the tropics.
_NIGHT = RestrictionRecord(closed=True, daily_from=time(18), daily_until=time(6))


class Closure(NamedTuple):
    """A restriction that keeps the vehicle off, and whether the vehicle may pass its place only by day."""

    restriction: RestrictionRecord
    by_day_only: bool


@dataclass(frozen=True)
class Encounter:
    """A restriction that a route meets on its dates, with a finding for each limit that the vehicle breaks."""

    restriction: RestrictionRecord
    place: RouteCrossing | RestrictedStretch
    breaches: tuple[Finding, ...]


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    if scan is None:
        return CheckResult()
    results = [check_stretch(trip, stretch) for stretch in _binding_stretches(trip, scan)]
    partial = [closure_of(trip, scan, met) for met in encounters(trip, scan) if any(map(takes_some_time, met.breaches))]
    if partial and all(close_the_day(partial, day) for day in days_of(trip.terms)):
        results.append(CheckResult.of(Finding("restriction", "no_time_left", Outcome.FAIL)))
    return CheckResult.joined(results)


def check_stretch(trip: Trip, stretch: RestrictedStretch) -> CheckResult:
    """Only breaches and notes are reported."""
    where = Leg(stretch.road, stretch.km_from, stretch.km_to)
    restrictions = _applying(trip, [stretch.restriction])
    return CheckResult.joined(_result(trip, restriction, where) for restriction in restrictions)


def check_passage(trip: Trip, passage: Passage) -> CheckResult:
    restrictions = _met_on(trip, passage)
    if not restrictions:
        return _NONE
    result = CheckResult.joined(_result(trip, restriction) for restriction in restrictions)
    return result if result.findings else replace(result, findings=(_WITHIN,))


def encounters(trip: Trip, scan: RouteScan) -> Iterator[Encounter]:
    """Those on bridges and then those on stretches. No structure is analysed, so it is quick enough for a page."""
    for crossing in scan.crossings:
        if crossing.bridge.restrictions:
            for restriction in _met_on(trip, Passage.on_route(crossing)):
                yield Encounter(restriction, crossing, _result(trip, restriction).findings)
    for stretch in _binding_stretches(trip, scan):
        if _applying(trip, [stretch.restriction]):
            yield Encounter(stretch.restriction, stretch, check_stretch(trip, stretch).findings)


def bars_through_trips(trip: Trip, restriction: RestrictionRecord) -> bool:
    return restriction.no_through and bool(_applying(trip, [restriction]))


def _binding_stretches(trip: Trip, scan: RouteScan) -> Sequence[RestrictedStretch]:
    """The route's restrictions, with "no through road" lifted from the run of such roads at each of its ends."""
    marked = [stretch for stretch in scan.restrictions if bars_through_trips(trip, stretch.restriction)]
    if not marked:
        return scan.restrictions
    starts_km = list(accumulate((leg.length_km for leg in scan.legs), initial=0.0))

    def along_trip(stretch: RestrictedStretch) -> Range:
        leg = scan.legs[stretch.leg]
        ends_km = [min(max(km, leg.low_km), leg.high_km) for km in (stretch.km_from, stretch.km_to)]
        if stretch.road != leg.road:  # it lies between this leg and the next
            ends_km = [leg.km_to, leg.km_to]
        first_km, last_km = sorted(starts_km[stretch.leg] + abs(km - leg.km_from) for km in ends_km)
        return first_km, last_km

    runs = merged(map(along_trip, marked))
    at_ends = [run for run in runs if run[0] <= HAIR_KM or run[1] >= starts_km[-1] - HAIR_KM]
    local = [stretch for stretch in marked if any(low <= along_trip(stretch)[0] <= high for low, high in at_ends)]
    return [
        replace(stretch, restriction=replace(stretch.restriction, no_through=False)) if stretch in local else stretch
        for stretch in scan.restrictions
    ]


def takes_some_time(finding: Finding) -> bool:
    """Whether it is the breach of a restriction that leaves the trip other times."""
    return finding.check == "restriction" and finding.outcome is Outcome.CONDITIONAL


def is_only_a_condition(trip: Trip, restriction: RestrictionRecord) -> bool:
    """Whether it keeps this vehicle off for a part of the trip's time, so that the trip never meets it."""
    return bool(_applying(trip, [restriction])) and any(map(takes_some_time, _result(trip, restriction).findings))


def days_of(terms: Terms) -> Iterator[date]:
    return (terms.start + timedelta(days=count) for count in range((terms.end - terms.start).days + 1))


def closure_of(trip: Trip, scan: RouteScan, met: Encounter) -> Closure:
    place = met.place
    kms = (place.km, place.km) if isinstance(place, RouteCrossing) else (place.km_from, place.km_to)
    by_day_only = keeps_to_daylight(trip, standing_of(trip).regime, scan, Leg(place.road, *kms))
    return Closure(met.restriction, by_day_only)


def close_the_day(closures: Sequence[Closure], day: date) -> bool:
    """Whether they leave none of the day's hours in which the vehicle may travel."""
    if fill_the_day((closure.restriction for closure in closures), day):
        return True
    by_day = [closure.restriction for closure in closures if closure.by_day_only]
    return fill_the_day([*by_day, _NIGHT], day)


def fill_the_day(restrictions: Iterable[RestrictionRecord], day: date) -> bool:
    """Whether at every minute of the day one of them is in force."""
    reached = 0
    for start, end in sorted(span for restriction in restrictions for span in restriction.minutes_on(day)):
        if start > reached:
            return False
        reached = max(reached, end)
    return reached == MINUTES_A_DAY


def leaves_no_time(restrictions: Sequence[RestrictionRecord], terms: Terms) -> bool:
    """Whether they are in force at every minute of the trip's dates."""
    if len(restrictions) == 1 and not restrictions[0].recurs:
        # The common case needs no walk through the year.
        return fill_the_day(restrictions, terms.start) and fill_the_day(restrictions, terms.end)
    return all(fill_the_day(restrictions, day) for day in days_of(terms))


def _met_on(trip: Trip, passage: Passage) -> list[RestrictionRecord]:
    bridge = passage.bridge
    other_way = opposite_direction(passage.increasing)
    restrictions = [item for item in _applying(trip, bridge.restrictions) if item.direction != other_way]
    if passage.loads_it:
        return restrictions
    return [_seen_from_beneath(restriction, bridge) for restriction in restrictions]


def _seen_from_beneath(restriction: RestrictionRecord, bridge: BridgeRecord) -> RestrictionRecord:
    """Weight limits are for those on the deck. So is a closure, if the deck is known to carry a road."""
    carries_a_road = any(crossing.may_carry for crossing in bridge.crossings)
    closed = restriction.closed and not carries_a_road
    return replace(restriction.without_weight_limits(), closed=closed)


def _applying(trip: Trip, restrictions: Iterable[RestrictionRecord]) -> list[RestrictionRecord]:
    """Those for this class of vehicle, at some time of the trip."""
    terms = trip.terms
    return [item for item in restrictions if item.in_force(terms.start, terms.end) and _is_of(trip, item.applies_to)]


def _is_of(trip: Trip, vehicle_class: str) -> bool:
    match vehicle_class:
        case "needs_permit":
            return not legal.is_ordinary(trip)
        case "combination":
            return trip.vehicle.body is Body.MULTIPLE
        case "indivisible":
            return trip.indivisible
        case "escorted":
            return trip.terms.escorted
    return True


def _result(trip: Trip, restriction: RestrictionRecord, where: Leg | None = None) -> CheckResult:
    """A finding for each breach, and the conditions that the restriction prints."""
    about = about_restriction(restriction)
    findings = []
    conditions = []
    for code, figures, max_scale in _breaches(trip, restriction):
        if leaves_no_time([restriction], trip.terms):
            finding = Finding("restriction", code, Outcome.FAIL, about | figures, max_scale=max_scale, stretch=where)
        else:
            finding = at_other_times(code, about | figures, where)
            conditions.append(printed(finding))
        findings.append(finding)
    # A through trip is only referred, since it may have a delivery to make there.
    for code, is_marked in (("no_through", restriction.no_through), ("needs_review", restriction.needs_review)):
        if is_marked:
            findings.append(Finding("restriction", code, Outcome.REVIEW, about, max_scale=0.0, stretch=where))
    if restriction.note:
        conditions.append(note_of(restriction, where))
    return CheckResult(tuple(findings), conditions=tuple(conditions))


def at_other_times(code: str, values: dict[str, Any], where: Leg | None = None) -> Finding:
    """The finding that a restriction takes its own times from the trip, and leaves it others."""
    return Finding("restriction", code, Outcome.CONDITIONAL, values | {"other_times": True}, stretch=where)


def printed(finding: Finding) -> Note:
    """A finding of `at_other_times`, as a condition of the permit."""
    return Note("restricted", {"finding": finding.as_stored()})


def note_of(restriction: RestrictionRecord, where: Leg | None) -> Note:
    """The restriction's own words for drivers, with its times and its stretch."""
    values = about_restriction(replace(restriction, reason=None)) | {"note": restriction.note}
    return Note("restriction_note", values | (where.as_dict() if where else {}))


def about_restriction(restriction: RestrictionRecord) -> dict[str, Any]:
    """When and why it is in force, as a finding's values."""
    stored = restriction.to_json()
    names = ("starts_on", "ends_on", "weekdays", "on_holidays", "daily_from", "daily_until", "reason")
    return {name: stored[name] for name in names if stored.get(name)}


def _breaches(trip: Trip, restriction: RestrictionRecord) -> Iterator[tuple[str, dict[str, float], float]]:
    """Each one's code, its figures, and the factor on the loads that would meet the limit."""
    if restriction.closed:
        yield "closed", {}, 0.0
    vehicle = trip.vehicle
    heaviest_group_t = round(max(sum(trip.loads_t[axle] for axle in group) for group in trip.axle_groups), 9)
    for code, value, limit, by_weight in (
        ("gross", trip.gross_t, restriction.max_gross_t, True),
        ("axle", max(trip.loads_t), restriction.max_axle_t, True),
        ("axle_group", heaviest_group_t, restriction.max_axle_group_t, True),
        ("height", vehicle.height_m, restriction.max_height_m, False),
        ("width", vehicle.width_m, restriction.max_width_m, False),
        ("length", vehicle.length_m, restriction.max_length_m, False),
    ):
        if limit is not None and not within(value, limit):
            yield code, {"value": value, "limit": limit}, limit / value if by_weight else 0.0
