"""What would let a stopped vehicle pass: less weight, a design class, or more of the record."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from analysis import InputError, Outcome, Structure
from analysis.comparison import missing_fields
from permits.engine.checks import local
from permits.engine.checks.result import guarded
from permits.engine.examination import Examination
from permits.engine.findings import Finding, Note, distinct, worst
from permits.engine.policies import Policy
from permits.engine.trips import Trip
from permits.engine.vehicles.cargo import empty_loads_t

STEPS_PER_TONNE = 10


def rounded_down_t(gross_t: float) -> float | None:
    """None where nothing is left."""
    return math.floor(gross_t * STEPS_PER_TONNE + 1e-8) / STEPS_PER_TONNE or None


def highest_gross_t(gross_t: float, stops: Sequence[Finding], passes_at: Callable[[float], bool]) -> float | None:
    """The highest weight that these findings let through: from their own limits where each has one."""
    scales = [finding.max_scale for finding in stops if finding.max_scale is not None]
    if len(scales) == len(stops):
        return rounded_down_t(gross_t * min(scales))
    if 0 in scales:
        return None
    return _bisected_gross_t(gross_t, passes_at)


def passing_with_less_cargo(trip: Trip, gross_t: float, passes: Callable[[Trip], bool]) -> float:
    """`gross_t` passes with all axles scaled alike. This is the highest weight up to it that also passes as typed.

    A typed weight comes off the cargo and leaves the steering axles heavier, which a short or continuous span may
    feel. Where no amount of cargo passes, `gross_t` stands.
    """
    tare_t = sum(empty_loads_t(trip.vehicle, trip.policy.kn_per_tonne))
    if gross_t <= tare_t or passes(trip.loaded_to(gross_t)) or not passes(trip.loaded_to(tare_t)):
        return gross_t
    found_t = _bisected_gross_t(gross_t, lambda tried_t: tried_t < tare_t or passes(trip.loaded_to(tried_t)))
    return found_t if found_t and found_t >= tare_t else gross_t


def _bisected_gross_t(gross_t: float, passes_at: Callable[[float], bool]) -> float | None:
    """A lighter vehicle never does worse, so the weights that pass are all below those that do not."""
    passing = 0
    failing = math.ceil(gross_t * STEPS_PER_TONNE)
    while failing - passing > 1:
        middle = (passing + failing) // 2
        if passes_at(middle / STEPS_PER_TONNE):
            passing = middle
        else:
            failing = middle
    return passing / STEPS_PER_TONNE or None


def max_gross_t(examination: Examination) -> float | None:
    """The highest declared weight that passes, with all axles scaled alike. None if this one does, or none does."""
    trip = examination.trip
    stops = examination.stops
    if not stops:
        return None

    def passes_at(gross_t: float) -> bool:
        return not Examination(trip.with_gross_t(gross_t), examination.passage).stops

    if examination.passage.rulings:
        # A ruling may cover a lighter vehicle, whatever the findings' own limits are.
        return _bisected_gross_t(trip.gross_t, passes_at)
    gross_t = highest_gross_t(trip.gross_t, stops, passes_at)
    if gross_t is None or not _needs_confirming(examination):
        return gross_t
    return _confirmed_gross_t(gross_t, passes_at)


def _needs_confirming(examination: Examination) -> bool:
    """Which of an unknown deck's girders are tried depends on the weight, so a limit found at one may fail at another.

    A search over spans allows for that with its margin for lighter vehicles, and is too slow to run again. That
    margin does not hold for the bound on what is no line beam, which few records need.
    """
    comparisons = examination.comparisons
    if any(each.only_a_bound for each in comparisons):
        return True
    return any(each.missing for each in comparisons) and not any("spans_m" in each.missing for each in comparisons)


def _confirmed_gross_t(gross_t: float, passes_at: Callable[[float], bool]) -> float | None:
    """This weight if it passes, and otherwise one below it that does, found by ever longer steps."""
    steps = round(gross_t * STEPS_PER_TONNE)
    drop = 1
    while steps > 0:
        if passes_at(steps / STEPS_PER_TONNE):
            return steps / STEPS_PER_TONNE
        steps -= drop
        drop *= 2
    return None


def class_needed(examination: Examination) -> str | None:
    """Where the class is unknown: the lowest of the policy's ladder with which the checks that need one would pass."""
    if not examination.class_unknown:
        return None
    trip = examination.trip
    for design_class in trip.policy.class_ladder:
        passage = replace(examination.passage, rulings=(), tenure=None).presuming_class(design_class)
        # The axles rule most classes out, at no cost.
        by_axles = (guarded("local", local.check_unit, trip, unit) for unit in passage.bridge.units)
        if any(worst(result.findings) is not Outcome.PASS for result in by_axles):
            continue
        if not any(finding.row.needs_class for finding in Examination(trip, passage).stops):
            return design_class
    return None


def missing_from_record(examination: Examination) -> list[str]:
    """The fields that the record lacks and the checks would use."""
    policy = examination.trip.policy
    fields = list(examination.result.missing)
    if "design_class" in fields and policy.class_ladder:
        for structure in examination.structures:
            fields += _missing_with_a_class(structure, policy)
    relation_matters = examination.stops and {"spans_m", "clearance_m"} & set(fields)
    if examination.passage.relation == "unknown" and relation_matters:
        fields.append("relation")
    return distinct(fields)


def _missing_with_a_class(structure: Structure, policy: Policy) -> tuple[str, ...]:
    try:
        return missing_fields(structure, policy.rules)
    except InputError:
        return ()


def beyond_any_weight(stops: Sequence[Finding]) -> Sequence[Finding]:
    """Of findings that together let no weight through, those to blame."""
    return [finding for finding in stops if finding.max_scale == 0] or stops


def why_no_weight(stops: Sequence[Finding]) -> Note:
    hopeless = beyond_any_weight(stops)
    if all(finding.code == "class_unknown" for finding in hopeless):
        return Note("no_weight_without_class")
    if all(finding.total_ratio is not None for finding in hopeless):
        return Note("no_weight_with_traffic")
    return Note("no_weight", {"checks": distinct(finding.check for finding in hopeless)})
