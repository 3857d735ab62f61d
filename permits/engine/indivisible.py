"""What helps a load that cannot be lightened: another kind of permit, an escort, or more axle lines."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from analysis import InputError, Outcome
from permits.engine.examination import Examination, examine_crossing
from permits.engine.findings import Finding, Note
from permits.engine.inputs import Inputs
from permits.engine.running import run_on_trip
from permits.engine.trips import PermitKind, Trip
from permits.engine.vehicles import parse_vehicle

_MORE_LINES = (1, 2, 3, 4, 6, 8, 12)


def is_refused(findings: Sequence[Finding], bridges: Sequence[Examination]) -> bool:
    """Whether the law or a bridge stands in the way. A step that only waits for staff, such as a study, does not."""
    unlawful = any(finding.stops and finding.outcome is Outcome.FAIL for finding in findings)
    return unlawful or any(bridge.binding for bridge in bridges)


def remedy_for(inputs: Inputs, bridges: Sequence[Examination]) -> Note:
    """The least change with which the trip is no longer refused. `bridges` are in the order of the route."""
    stops = [finding for bridge in bridges for finding in bridge.binding]
    # A closure or a record without a class stops any vehicle.
    if not any(finding.max_scale == 0 and finding.total_ratio is None for finding in stops):
        # Those that refused this trip are the likeliest to refuse the next.
        order = sorted(range(len(bridges)), key=lambda index: not bridges[index].binding)
        for note, trip in _alternatives(inputs.trip):
            if _clears(trip, inputs, order):
                return note
    return Note("cannot_lighten")


def _clears(trip: Trip, inputs: Inputs, order: Sequence[int]) -> bool:
    if is_refused(run_on_trip(trip, inputs.scan).findings, ()):
        return False
    crossings = (inputs.scan.crossings[index] for index in order)
    return not any(examine_crossing(trip, crossing, inputs.rulings).binding for crossing in crossings)


def _alternatives(trip: Trip) -> Iterator[tuple[Note, Trip]]:
    on_one_trip = _on_a_single_trip(trip, escorted=trip.terms.escorted)
    escorted = _on_a_single_trip(trip, escorted=True)
    if trip.terms.permit is PermitKind.PERIOD:
        yield Note("single_trip"), on_one_trip
    if not trip.terms.escorted:
        yield Note("escorted_trip"), escorted
    for lines in _MORE_LINES:
        if (longer := with_more_lines(escorted, lines)) is None:
            return
        yield Note("more_lines", {"lines": lines, "axles": longer.vehicle.axles}), longer


def _on_a_single_trip(trip: Trip, *, escorted: bool) -> Trip:
    terms = trip.terms
    last_day = terms.end if terms.permit is PermitKind.SINGLE_TRIP else terms.start
    return replace(trip, terms=replace(terms, end=last_day, permit=PermitKind.SINGLE_TRIP, escorted=escorted))


def with_more_lines(trip: Trip, lines: int) -> Trip | None:
    """The same weight with more axle lines in the trailer's heaviest group. None where there is no such group."""
    vehicle = trip.vehicle
    groups = [group for group in trip.towed_groups if len(group) > 1]
    if not groups:
        return None
    group = max(groups, key=lambda axles: sum(trip.loads_t[axle] for axle in axles))
    count = len(group) + lines
    spacing_m = vehicle.spacings_m[group.start]
    line_t = sum(trip.loads_t[axle] for axle in group) / count

    def regrouped(by_axle: Sequence[float], each: float) -> list[float]:
        return [*by_axle[: group.start], *[each] * count, *by_axle[group.stop :]]

    def renumbered(axle: int) -> int:
        return axle + lines if axle > group.stop else axle

    changes: dict[str, Any] = {
        "axle_loads_kn": None,
        "empty_axle_loads_t": None,
        "axle_loads_t": regrouped(trip.loads_t, line_t),
        "tyres": regrouped(vehicle.tyres, vehicle.tyres[group.start]),
        "spacings_m": [*vehicle.spacings_m[: group.start], *[spacing_m] * lines, *vehicle.spacings_m[group.start :]],
        "length_m": round(vehicle.length_m + lines * spacing_m, 6),
        "front_overhang_m": vehicle.front_overhang_m,
        "units": vehicle.units,
    }
    if vehicle.tractors:
        changes["tractors"] = [
            {"first_axle": renumbered(first), "last_axle": renumbered(last), "cmt_t": cmt_t}
            for first, last, cmt_t in vehicle.tractors
        ]
    try:
        return replace(trip, vehicle=parse_vehicle(vehicle.as_dict() | changes))
    except InputError:  # more axles than a vehicle may have
        return None
