"""Where reinforcement, steel sections or piers are on record: does resistance cover demand?"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from analysis import Outcome, Structure, System, Traffic
from analysis.capacity.appraisal import appraise
from analysis.capacity.assumed import assumed_for_blanks
from analysis.capacity.details import known_beam, read_details
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.members import Doubt, Member
from analysis.capacity.piers.actions import design_braking_kn, heaviest_run_kn
from analysis.capacity.summary import unsettled_effects
from analysis.results import Settled
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks import comparison, condition, rating
from permits.engine.checks.capacity_findings import findings_on, missing_fields
from permits.engine.checks.result import CheckResult, guarded
from permits.engine.findings import Finding, Note
from permits.engine.trips import PermitKind, Trip

KINDS = ("concrete", "steel", "piers")
_NOTHING_ON_RECORD = CheckResult(assumptions=(Note("capacity.none"),))


def check_girders(
    trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic, so_far: CheckResult
) -> CheckResult:
    """The earlier checks' result with this one's. They still decide whatever the data does not reach."""
    braking = CheckResult() if "piers" in unit.details else _braking_advice(trip, unit.structure, traffic)
    if unit.details.keys().isdisjoint(KINDS):
        has_a_strength = unit.structure.design_class or bridge.ratings
        return CheckResult.joined([so_far, _NOTHING_ON_RECORD if has_a_strength else CheckResult(), braking])

    own = check(trip, bridge, unit, traffic)
    settled = [stretch for member in verified_members(trip, bridge, unit, traffic) for stretch in member.settled]
    is_stopped = any(finding.stops for finding in (*so_far.findings, *own.findings))
    if settled and so_far.comparisons and is_stopped:
        yielding = rating.yielding if bridge.ratings else _comparison_yielding
        so_far = yielding(so_far, settled, trip, bridge, unit, traffic)
    return CheckResult.joined([so_far, own, _left_to_others(unit.structure, settled), braking])


def check(trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> CheckResult:
    """What the members on record say by themselves."""
    members = verified_members(trip, bridge, unit, traffic)
    applied = applied_factors(trip, bridge, unit)
    about = {"bridge": bridge.label, "traffic_category": _traffic_category(trip, unit)}
    findings: list[Finding] = []
    for kind in KINDS:
        findings += findings_on([member for member in members if member.kind == kind], applied, about)

    verified_kinds = list(dict.fromkeys(member.kind for member in members if member.blocks))
    notes = assumptions(trip, bridge, unit, verified_kinds)
    missing = [field for member in members for field in missing_fields(member)]
    if any(Doubt.PRESTRESS_UNKNOWN in member.doubts for member in members):
        missing.append("prestressed")
    return CheckResult(tuple(findings), tuple(notes), tuple(dict.fromkeys(missing)))


# A check, its override of the comparison and its sheet all read the same members.
@lru_cache(maxsize=64)
def verified_members(trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> tuple[Member, ...]:
    """The unit's girders and supports, as far as they are on record, under the trip's vehicle."""
    details = read_details(unit.details, unit.structure)
    applied = applied_factors(trip, bridge, unit)
    has_neighbours = len(bridge.units) > 1
    return appraise(
        unit.structure, details, trip.loaded, applied, trip.policy.rules, traffic, has_neighbours=has_neighbours
    )


def applied_factors(trip: Trip, bridge: BridgeRecord, unit: UnitRecord) -> AppliedFactors:
    """The policy's factors, for this bridge's condition and this kind of permit."""
    factors = trip.policy.capacity.escorted() if trip.terms.escorted else trip.policy.capacity
    return AppliedFactors.of(
        factors,
        grade=counted_grade(trip, bridge),
        category=_traffic_category(trip, unit),
        repeated=trip.terms.permit is PermitKind.PERIOD,
    )


def counted_grade(trip: Trip, bridge: BridgeRecord) -> int | None:
    """The grade that sets the condition factor. An old one counts only where it is worse than none."""
    grade = bridge.condition
    if grade is None or condition.recent_grade(trip, bridge) is not None:
        return grade
    factors = trip.policy.capacity
    return grade if factors.condition_factors[grade] <= factors.unknown_condition_factor else None


def assumptions(trip: Trip, bridge: BridgeRecord, unit: UnitRecord, kinds: Sequence[str]) -> Iterator[Note]:
    """What the verification of these kinds of member takes for granted."""
    if not kinds:
        return
    taken: list[str] = []
    for kind in kinds:
        yield Note(f"capacity.{kind}")
        taken += assumed_for_blanks(kind, unit.details[kind], unit.structure)
    if taken:
        yield Note("capacity.blanks", {"taken": list(dict.fromkeys(taken))})

    applied = applied_factors(trip, bridge, unit)
    if applied.condition < 1:
        yield Note(_condition_code(trip, bridge), {"grade": bridge.condition, "factor": applied.condition})
    has_girders = any(kind != "piers" for kind in kinds)
    if has_girders and applied.cycles and "traffic_category" not in unit.details:
        yield Note("capacity.category", {"traffic_category": _traffic_category(trip, unit)})


def _condition_code(trip: Trip, bridge: BridgeRecord) -> str:
    if bridge.condition is None:
        return "capacity.unknown_condition"
    return "capacity.old_condition" if counted_grade(trip, bridge) is None else "capacity.condition"


def _traffic_category(trip: Trip, unit: UnitRecord) -> int:
    return int(unit.details.get("traffic_category") or trip.policy.capacity.default_category)


def _left_to_others(structure: Structure, settled: Sequence[Settled]) -> CheckResult:
    """The assumption under which the comparison or a load rating decides what the members do not."""
    effects = unsettled_effects(known_beam(structure), settled)
    if not effects:
        return CheckResult()
    return CheckResult(assumptions=(Note("capacity.rest", {"effects": [str(effect) for effect in effects]}),))


def _comparison_yielding(
    compared: CheckResult,
    settled: Sequence[Settled],
    trip: Trip,
    bridge: BridgeRecord,
    unit: UnitRecord,
    traffic: Traffic,
) -> CheckResult:
    """The comparison's result, overridden where it is settled, and with what it finds on the rest."""
    rest = guarded("comparison", comparison.check, trip, bridge.label, unit.structure, traffic, settled)
    if not rest.comparisons:
        return replace(compared, findings=compared.findings + rest.findings)
    worst_of_rest = rest.comparisons[0].governing
    if worst_of_rest == compared.comparisons[0].governing:
        # The worst place is beyond the data's reach. The weight that would pass still gains from the rest.
        return replace(compared, findings=rest.findings)

    on_whole = compared.findings[0]
    on_rest, *others = rest.findings
    findings = [replace(on_whole, overridden_by="capacity")]
    if on_whole.stops and worst_of_rest.permit:
        findings.append(on_rest)
    return replace(compared, findings=(*findings, *others))


def _braking_advice(trip: Trip, structure: Structure, traffic: Traffic) -> CheckResult:
    """Where no pier is on record: the vehicle's braking force against that of the design class."""
    if traffic.crawl or structure.system is System.CULVERT:
        return CheckResult()
    of_beam_m = sum(structure.spans_m or ()) + sum(structure.cantilevers_m or ())
    length_m = structure.length_m or of_beam_m or None
    design_kn = design_braking_kn(structure, length_m)
    if design_kn is None:
        return CheckResult()
    permit_kn = trip.policy.capacity.braking_share * heaviest_run_kn(trip.loaded, length_m)
    values = {
        "braking_kn": round(permit_kn, 1),
        "design_braking_kn": round(design_kn, 1),
        "exceeded": permit_kn > design_kn,
    }
    return CheckResult.of(Finding("capacity", "braking", Outcome.PASS, values, advice=True))
