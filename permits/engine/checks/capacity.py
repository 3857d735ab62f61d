"""Where reinforcement, steel sections or piers are on record: does resistance cover demand?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from analysis import Outcome, Structure, System, Traffic
from analysis.capacity.appraisal import appraise
from analysis.capacity.details import read_details
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.members import Member
from analysis.capacity.piers.actions import design_braking_kn, heaviest_run_kn
from analysis.capacity.steps import Block, State, Verification
from analysis.results import Settled
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks import comparison
from permits.engine.checks import rating as load_rating
from permits.engine.checks.result import CheckResult, guarded
from permits.engine.findings import Finding, Note
from permits.engine.trips import PermitKind, Trip

KINDS = ("concrete", "steel", "piers")
_ROLES = {"enforce": Outcome.FAIL, "refer": Outcome.REVIEW, "advise": Outcome.PASS}
_UNRATED_PARTS = ("steel_cm2", "foundation_kn", "cap_beam", "abutment", "neighbour")


def check_girders(
    trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic, compared: CheckResult
) -> CheckResult:
    """The comparison's result with this check's. The comparison still decides whatever the data does not reach."""
    braking = CheckResult(() if "piers" in unit.details else _braking(trip, unit.structure, traffic))
    if unit.details.keys().isdisjoint(KINDS):
        return CheckResult.joined([compared, braking])

    own = check(trip, bridge, unit, traffic)
    findings = (*compared.findings, *own.findings)
    if compared.comparisons and any(finding.stops for finding in findings):
        settled = [stretch for member in rated(trip, bridge, unit, traffic) for stretch in member.settled]
        yielding = load_rating.yielding if bridge.ratings else _yielding
        compared = yielding(compared, settled, trip, bridge, unit, traffic)
    return CheckResult.joined([compared, own, braking])


def _yielding(
    compared: CheckResult,
    settled: Sequence[Settled],
    trip: Trip,
    bridge: BridgeRecord,
    unit: UnitRecord,
    traffic: Traffic,
) -> CheckResult:
    if not settled:
        return compared
    rest = guarded("comparison", comparison.check, trip, bridge.label, unit.structure, traffic, settled)
    if not rest.comparisons:
        return replace(compared, findings=compared.findings + rest.findings)
    if rest.comparisons[0].governing == compared.comparisons[0].governing:
        # The worst place is beyond the data's reach. The weight that would pass still gains from the rest.
        return replace(compared, findings=rest.findings)
    first, *others = rest.findings
    remainder = (first,) if compared.findings[0].stops and rest.comparisons[0].governing.permit else ()
    return replace(compared, findings=(replace(compared.findings[0], overridden_by="capacity"), *remainder, *others))


def basis_for(trip: Trip, condition: int | None, unit: UnitRecord) -> AppliedFactors:
    factors = trip.policy.capacity.escorted() if trip.terms.escorted else trip.policy.capacity
    repeated = trip.terms.permit is PermitKind.PERIOD
    return AppliedFactors.of(factors, grade=condition, category=unit.details.get("traffic_category"), repeated=repeated)


# A check, its override of the comparison and its sheet all read the same members.
@lru_cache(maxsize=64)
def rated(trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> tuple[Member, ...]:
    details, basis = read_details(unit.details, unit.structure), basis_for(trip, bridge.condition, unit)
    rules, has_neighbours = trip.policy.rules, len(bridge.units) > 1
    return appraise(unit.structure, details, trip.loaded, basis, rules, traffic, has_neighbours=has_neighbours)


def outcome_of(rating: Verification, member: Member, factors: Factors) -> Outcome:
    if rating.factor >= 1:
        return Outcome.PASS
    roles = {State.CRACKING: factors.cracking_role, State.DEFLECTION: factors.deflection_role}
    outcome = _ROLES[roles.get(rating.state, "enforce")]
    return Outcome.REVIEW if outcome is Outcome.FAIL and not member.conclusive else outcome


def check(trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> CheckResult:
    members, basis = rated(trip, bridge, unit, traffic), basis_for(trip, bridge.condition, unit)
    category = unit.details.get("traffic_category")
    about = {"bridge": bridge.label, "traffic_category": int(category or basis.factors.default_category)}
    findings = [
        finding for kind in KINDS for finding in findings_on([m for m in members if m.kind == kind], basis, about)
    ]
    kinds = {member.kind for member in members if member.blocks}
    notes = [Note(f"capacity.{kind}") for kind in KINDS if kind in kinds]
    if kinds and basis.condition < 1:
        code = "capacity.unknown_condition" if bridge.condition is None else "capacity.condition"
        notes.append(Note(code, {"grade": bridge.condition, "factor": basis.condition}))
    if kinds - {"piers"} and basis.cycles and category is None:
        notes.append(Note("capacity.category", {"traffic_category": about["traffic_category"]}))
    missing = (field for member in members for field in member.missing if field not in _UNRATED_PARTS)
    return CheckResult(tuple(findings), tuple(notes), tuple(dict.fromkeys(missing)))


def findings_on(members: Sequence[Member], basis: AppliedFactors, about: dict[str, Any]) -> Iterator[Finding]:
    """For members of one kind: the governing rating of each limit state, and what keeps them from deciding."""
    for state in State:
        cases = [(m, block, rating) for m in members for block, rating in m.verifications if rating.state is state]
        # A doubtful member's low rating must not hide a sound one's failure.
        cases.sort(key=lambda case: (outcome_of(case[2], case[0], basis.factors) is not Outcome.FAIL, case[2].factor))
        if cases and (state in (State.STRENGTH, State.FATIGUE) or cases[0][2].factor < 1):
            yield _rating(*cases[0], basis, about)
    limits = [finding for member in members for finding in _limits(member)]
    yield from {finding.code: finding for finding in reversed(limits)}.values()


def _rating(
    member: Member, block: Block, rating: Verification, basis: AppliedFactors, about: dict[str, Any]
) -> Finding:
    step, outcome = rating.step, outcome_of(rating, member, basis.factors)
    values = about | {
        "limit_state": str(rating.state),
        "item": rating.check,
        "what": step.label,
        "x_m": block.x_m,
        "support": block.support,
        "demand": round(step.value, 3),
        "limit": round(step.limit or 0.0, 3),
        "unit": step.unit,
        "rule": step.rule,
        # Rounded down, so that a shortfall never reads as 1.00.
        "rating_factor": math.floor(100 * rating.factor) / 100,
        "condition_factor": basis.condition,
    }
    code = "support" if block.support else "girder"
    if rating.state is State.FATIGUE:
        code, values["cycles_needed"] = "fatigue", int(basis.cycles or 0)
        if rating.cycles is not None and rating.cycles < 1e8:
            values["cycles_allowed"] = int(float(f"{rating.cycles:.3g}"))
    advice = outcome is Outcome.PASS and (rating.factor < 1 or not member.conclusive)
    max_scale = None if rating.factor else 0.0
    return Finding(
        "capacity", f"rating_{code}", outcome, values, max_scale=max_scale, advice=advice, member=member.kind
    )


def _limits(member: Member) -> Iterator[Finding]:
    def advice(code: str, **values: Any) -> Finding:
        return Finding("capacity", code, Outcome.PASS, values, advice=True, member=member.kind)

    if fields := [field for field in member.missing if field not in _UNRATED_PARTS]:
        yield advice("unrated_piers" if member.kind == "piers" else "unrated_girders", to_record=fields)
    for part in member.missing:
        if part in _UNRATED_PARTS:
            yield advice(f"without_{part}", support=member.blocks[0].support)
    for block, step in member.unmet[:1]:
        values = {"x_m": block.x_m, "demand": round(step.value, 3), "limit": round(step.limit or 0.0, 3)}
        yield advice("unmet", what=step.label, unit=step.unit, rule=step.rule, **values)
    if not member.conclusive and not member.unmet:
        yield advice("out_of_range")


def _braking(trip: Trip, structure: Structure, traffic: Traffic) -> tuple[Finding, ...]:
    if traffic.crawl or structure.system is System.CULVERT:
        return ()
    length_m = structure.length_m or sum((*(structure.spans_m or ()), *(structure.cantilevers_m or ()))) or None
    if (design_kn := design_braking_kn(structure, length_m)) is None:
        return ()
    permit_kn = trip.policy.capacity.braking_share * heaviest_run_kn(trip.loaded, length_m)
    values = {"braking_kn": round(permit_kn, 1), "design_braking_kn": round(design_kn, 1)}
    values["exceeded"] = permit_kn > design_kn
    return (Finding("capacity", "braking", Outcome.PASS, values, advice=True),)
