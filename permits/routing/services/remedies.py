"""Another load, or other terms, with which a stopped trip passes. Each is decided whole before it is offered."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

from analysis import Outcome
from inventory.network.records import RouteCrossing
from permits.engine import Decision, examine_crossing
from permits.engine.checks import legal
from permits.engine.examination import Examination, binding
from permits.engine.indivisible import with_more_lines
from permits.engine.law.standing import standing_of
from permits.engine.remedies import STEPS_PER_TONNE
from permits.engine.running import run_on_trip
from permits.engine.trips import PermitKind
from permits.engine.vehicles.cargo import empty_loads_t
from permits.gathering import decide_with_pauses, pause

PASSING = ("issue", "issue_with_conditions", "not_required")


def with_less_cargo(decision: Decision, opens_at_t: float | None = None) -> Decision | None:
    """The same trip with the most cargo that passes. None if it passes already, or if no amount is known to.

    Where no weight passes, but nothing fails at `opens_at_t`, it is the most cargo that is only referred.
    """
    near_t = decision.max_gross_t or opens_at_t
    if near_t is None:
        return None
    inputs = decision.inputs
    trip = inputs.trip
    must_pass = decision.max_gross_t is not None
    was_ordinary = legal.is_ordinary(trip)

    def objects(bridge: Examination) -> bool:
        # A lighter vehicle may need no permit, but it is never sent over a bridge that it overloads.
        stops = bridge.binding if was_ordinary else bridge.stops
        return any(must_pass or finding.outcome is Outcome.FAIL for finding in stops)

    in_the_way: list[RouteCrossing] = [crossing for crossing, bridge in decision.first_passages if objects(bridge)]

    def clears(steps: int) -> bool:
        lighter = trip.loaded_to(steps / STEPS_PER_TONNE)
        findings = run_on_trip(lighter, None if inputs.area else inputs.scan).findings
        if any(must_pass or finding.outcome is Outcome.FAIL for finding in binding(lighter, findings)):
            return False
        for index, crossing in enumerate(in_the_way):
            pause()
            if objects(examine_crossing(lighter, crossing, inputs.rulings)):
                # The bridge that stopped one weight is the likeliest to stop the next.
                in_the_way.insert(0, in_the_way.pop(index))
                return False
        return True

    tare_t = sum(empty_loads_t(trip.vehicle, trip.policy.kn_per_tonne))
    empty = math.ceil(round(tare_t * STEPS_PER_TONNE, 6))
    laden = math.ceil(round(trip.gross_t * STEPS_PER_TONNE, 6))
    steps = _most_steps(clears, empty, round(near_t * STEPS_PER_TONNE), laden)
    if steps is None:
        return None
    whole = decide_with_pauses(replace(inputs, trip=trip.loaded_to(steps / STEPS_PER_TONNE)))
    is_better = whole.decision in PASSING if must_pass else whole.decision != "deny"
    return whole if is_better else None


def _most_steps(clears: Callable[[int], bool], least: int, guess: int, failing: int) -> int | None:
    """The highest number from `least` to below `failing` that clears. A posted limit makes the guess exact."""
    if least >= failing:
        return None
    passing = min(max(guess, least), failing - 1)
    if not clears(passing):
        passing, failing = least, passing
        if not clears(passing):
            return None
    elif passing + 1 < failing and not clears(passing + 1):
        return passing
    while failing - passing > 1:
        middle = (passing + failing) // 2
        if clears(middle):
            passing = middle
        else:
            failing = middle
    return passing


def as_single_trip(decision: Decision) -> Decision | None:
    """A refused indivisible load on a single trip, with the escort and axle lines that its decision asks for.

    It keeps as many of its days as that permit may last, or else the first alone.
    """
    note = decision.other_way
    trip = decision.inputs.trip
    if note is None:
        return None
    if note.code == "cannot_lighten" and (trip.terms.escorted or decision.decision != "deny"):
        # Nothing clears the bridges, so an escort is worth offering only to turn a denial into a review.
        return None
    escorted = trip.terms.escorted or note.code != "single_trip"
    trip = replace(trip, terms=replace(trip.terms, permit=PermitKind.SINGLE_TRIP, escorted=escorted))
    if note.code == "more_lines":
        trip = with_more_lines(trip, note.values["lines"]) or trip

    terms = trip.terms
    days = trip.policy.office.single_trip_days
    days = min(days, standing_of(trip).regime.valid_days or days)
    last_day = terms.start + timedelta(days=min(days - 1, (terms.end - terms.start).days))
    for end in dict.fromkeys((last_day, terms.start)):
        whole = decide_with_pauses(replace(decision.inputs, trip=replace(trip, terms=replace(terms, end=end))))
        if whole.decision != "deny":
            return whole
    return None
