"""On a short bridge with no class: does the vehicle add a peak that the trucks which need no permit do not give?

A pass says that the permit adds no new peak, not that the bridge is safe. So it holds only within narrow limits.
"""

from dataclasses import replace
from functools import lru_cache

from analysis import Comparison, Outcome, Structure, System, Vehicle
from analysis.comparison.legal_traffic import compare_with_legal_traffic
from inventory.records import BridgeRecord, RestrictionRecord
from permits.engine.checks import comparison, condition, legal, restriction
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.law.limits import weight_breaches
from permits.engine.law.standing import standing_of
from permits.engine.passage import Passage
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from permits.engine.within import within

LONGEST_BRIDGE_M = 25.0
LOWEST_GRADE = 3
EARLIEST_YEAR = 1960
_NEVER = frozenset({System.TIMBER, System.TRUSS, System.ARCH})


def check_findings(trip: Trip, passage: Passage, so_far: CheckResult) -> CheckResult:
    """It can only lift the review for an unknown class. Where it does not, it says why, as advice."""
    bridge = passage.bridge
    has_a_stronger_basis = bridge.ratings or any(unit.structure.design_class for unit in bridge.units)
    if not trip.policy.legal_traffic.enabled or has_a_stronger_basis:
        return so_far
    if obstacle := _of_the_vehicle(trip) or _of_the_bridge(trip, bridge):
        values = {"why": f"legal_traffic_{obstacle}"}
        advice = Finding("legal_traffic", "not_applicable", Outcome.PASS, values, advice=True)
        return replace(so_far, findings=(*so_far.findings, advice))

    trucks = legal_trucks(trip)
    results = [_compared(trip, bridge, unit.structure, trucks) for unit in bridge.units]
    worst = max(results, key=lambda result: (result.outcome is not Outcome.PASS, result.live_ratio))
    values = comparison.judged_values(worst)
    notes = [Note(each.code, each.values) for result in results for each in result.assumptions]

    conditions = so_far.conditions
    if worst.outcome is Outcome.PASS:
        findings = [finding for finding in so_far.findings if finding.code != "class_unknown"]
        findings.append(Finding("legal_traffic", "no_new_peak", Outcome.PASS, values))
        lost_times = [finding for _, finding in passing_postings(trip, bridge)]
        findings += lost_times
        conditions += tuple(map(restriction.printed, lost_times))
    else:
        scale = min(result.max_scale for result in results if result.max_scale is not None)
        findings = [
            replace(finding, max_scale=scale) if finding.code == "class_unknown" else finding
            for finding in so_far.findings
        ]
        findings.append(Finding("legal_traffic", "new_peak", Outcome.PASS, values, advice=True))
    assumptions = (*so_far.assumptions, *notes, *_assumptions(bridge))
    return replace(so_far, findings=tuple(findings), assumptions=assumptions, conditions=conditions)


def passing_postings(trip: Trip, bridge: BridgeRecord) -> list[tuple[RestrictionRecord, Finding]]:
    """Weight limits for a part of the trip's time, each with its finding. This basis holds at the other times."""
    if legal.is_ordinary(trip):
        return []
    return [
        (each, restriction.at_other_times("posted_without_class", restriction.about_restriction(each)))
        for each in _met_in_force(trip, bridge)
        if each.limits_weight and not restriction.leaves_no_time([each], trip.terms)
    ]


def _compared(trip: Trip, bridge: BridgeRecord, structure: Structure, trucks: tuple[Vehicle, ...]) -> Comparison:
    """Both sides are as declared: the weighing tolerance is the same for every truck."""
    if structure.length_m is None and structure.spans_m is None:
        structure = replace(structure, length_m=bridge.length_m)
    return compare_with_legal_traffic(structure, trucks, trip.axles, trip.policy.rules)


# The answer is the same on every bridge of a trip.
@lru_cache(maxsize=256)
def _ordinary_trips(trip: Trip) -> tuple[Trip, ...]:
    """A trip of each built-in vehicle that needs no permit under the trip's policy."""
    trips = (Trip(spec, Terms(trip.terms.start), trip.policy) for spec in catalogue().values())
    return tuple(filter(legal.is_ordinary, trips))


def legal_trucks(trip: Trip) -> tuple[Vehicle, ...]:
    return tuple(truck.axles for truck in _ordinary_trips(trip))


def _of_the_vehicle(trip: Trip) -> str | None:
    trucks = _ordinary_trips(trip)
    if not trucks:
        return "no_trucks"
    if trip.indivisible or standing_of(trip).regime.axle_limits == "indivisible":
        return "indivisible"
    ordinary = standing_of(trucks[0]).regime
    if any(breach.code != "gross" for breach in weight_breaches(trip, ordinary)):
        return "axles"
    return None


def _of_the_bridge(trip: Trip, bridge: BridgeRecord) -> str | None:
    structures = [unit.structure for unit in bridge.units]
    length_m = _length_m(bridge)
    obstacles = {
        "length": length_m is None or not within(length_m, LONGEST_BRIDGE_M),
        "posted": _is_closed_or_posted(trip, bridge),
        "grade": not _is_graded_well_enough(trip, bridge),
        "system": any(structure.system in _NEVER for structure in structures),
        "half_joints": any(structure.has_half_joints for structure in structures),
        "widened": any(structure.is_widened for structure in structures),
        "units": len(structures) > 1,
        "buried": any(structure.is_buried for structure in structures),
        "old": any((structure.year_built or EARLIEST_YEAR) < EARLIEST_YEAR for structure in structures),
    }
    return next((code for code, applies in obstacles.items() if applies), None)


def _length_m(bridge: BridgeRecord) -> float | None:
    """The longest reading of the record. Spans give a length only together with their cantilevers."""
    units_m = 0.0
    every_unit_is_measured = True
    for unit in bridge.units:
        structure = unit.structure
        deck_m = sum(structure.spans_m or ()) + sum(structure.cantilevers_m or ())
        units_m += max(structure.length_m or 0.0, deck_m)
        every_unit_is_measured &= bool(structure.length_m or (structure.spans_m and structure.cantilevers_m))
    if bridge.length_m is None and not every_unit_is_measured:
        return None
    return max(bridge.length_m or 0.0, units_m)


def _met_in_force(trip: Trip, bridge: BridgeRecord) -> list[RestrictionRecord]:
    """Its restrictions on the trip's dates, but for those whose times the trip must avoid anyway."""
    in_force = [each for each in bridge.restrictions if each.in_force(trip.terms.start, trip.terms.end)]
    return [each for each in in_force if not restriction.is_only_a_condition(trip, each)]


def _is_closed_or_posted(trip: Trip, bridge: BridgeRecord) -> bool:
    """For all of the trip's time. Then the legal trucks do not all cross it, and show nothing."""
    limiting = [each for each in _met_in_force(trip, bridge) if each.limits_weight or each.closed]
    return bool(limiting) and restriction.leaves_no_time(limiting, trip.terms)


def _is_graded_well_enough(trip: Trip, bridge: BridgeRecord) -> bool:
    """A poor grade stands however old it is. A good one that is old or undated is no grade."""
    if bridge.condition is not None and bridge.condition < LOWEST_GRADE:
        return False
    return condition.recent_grade(trip, bridge) is not None or trip.policy.condition.unknown == "assume"


def _assumptions(bridge: BridgeRecord) -> list[Note]:
    """What the basis excludes, where the record is silent on it."""
    structures = [unit.structure for unit in bridge.units]
    notes = []
    if any(structure.year_built is None for structure in structures):
        notes.append(Note("legal_traffic_year", {"year": str(EARLIEST_YEAR)}))
    if any(structure.design_roadway_width_m is None for structure in structures):
        notes.append(Note("legal_traffic_width"))
    return notes
