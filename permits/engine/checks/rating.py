"""Where a load rating is on record: is the vehicle within it? It decides in the design load's place."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from analysis import Comparison, Outcome, Structure, Traffic
from analysis.codes import design_load
from analysis.comparison.local import local_loads
from analysis.comparison.ratings import (
    OWN_LANE_KN_M,
    compare_with_rating,
    feels_following_traffic,
    is_by_lane,
    rated_load,
)
from analysis.results import Settled
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks import comparison, local
from permits.engine.checks.allowances import INVENTORY_SHARE, Allowance, allowances
from permits.engine.checks.result import CheckResult, guarded
from permits.engine.findings import Finding, Note
from permits.engine.passage import Passage
from permits.engine.trips import Trip

# Under this factor a bridge carries its own weight and no more.
_LEAST_FACTOR = 0.01


def check_girders(
    trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic, compared: CheckResult
) -> CheckResult:
    """The comparison's result with this check's. A doubtful rating adds its objections, and overrides none."""
    allowed = allowances(trip, bridge)
    if not allowed:
        return compared

    own = check(trip, bridge, unit, traffic)
    # An excess over an inventory rating alone does not show what the bridge can carry.
    is_inconclusive = any(each.fails_over is None for each in allowed) and any(item.stops for item in own.findings)
    if any(each.doubt for each in allowed) or is_inconclusive:
        # The ratios and peaks of a rated bridge are always the rating's.
        return replace(CheckResult.joined([compared, own]), comparisons=own.comparisons)
    return replace(own, findings=(*_overridden(compared.findings), *own.findings))


def check_findings(trip: Trip, passage: Passage, so_far: CheckResult) -> CheckResult:
    """The rating also takes the design vehicle's place in the check of axles and close groups."""
    allowed = allowances(trip, passage.bridge)
    if not allowed or any(each.doubt or each.passes_up_to < _LEAST_FACTOR for each in allowed):
        return so_far

    findings: list[Finding] = []
    for finding in so_far.findings:
        is_by_axles = finding.check == "local" and finding.code in ("axle", "run", "class_unknown")
        findings += _overridden([finding]) if is_by_axles else [finding]

    structures = [unit.structure for unit in passage.bridge.units]
    by_axles = [found for each in allowed for structure in structures for found in _by_axles(trip, structure, each)]
    findings.append(max(by_axles, key=lambda finding: 1 / (finding.max_scale or 1)))
    notes = () if all(structure.design_class for structure in structures) else (Note("rating_slab"),)
    return replace(so_far, findings=tuple(findings), assumptions=(*so_far.assumptions, *notes))


def check(
    trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic, settled: Sequence[Settled] = ()
) -> CheckResult:
    """`settled` is what the capacity check has decided, and is left out."""
    results = (_against(each, trip, unit.structure, traffic, settled) for each in allowances(trip, bridge))
    return CheckResult.joined(results)


def yielding(
    so_far: CheckResult,
    settled: Sequence[Settled],
    trip: Trip,
    bridge: BridgeRecord,
    unit: UnitRecord,
    traffic: Traffic,
) -> CheckResult:
    """The result with the rating's objections overridden, and with what it finds where capacity does not reach."""
    objections = [finding for finding in so_far.findings if finding.check == "rating" and finding.stops]
    if not settled or not objections:
        return so_far
    rest = guarded("rating", check, trip, bridge, unit, traffic, settled)
    findings = [
        replace(finding, overridden_by="capacity") if finding in objections else finding for finding in so_far.findings
    ]
    remainder = [replace(finding, values={**finding.values, "remainder": True}) for finding in rest.findings]
    return replace(so_far, findings=(*findings, *(finding for finding in remainder if finding.stops)))


def _overridden(findings: Sequence[Finding]) -> Iterator[Finding]:
    """An error stands. That the class is unknown no longer matters."""
    for finding in findings:
        if finding.is_error:
            yield finding
        elif finding.code != "class_unknown":
            yield replace(finding, overridden_by="rating")


def _against(
    allowance: Allowance, trip: Trip, structure: Structure, traffic: Traffic, settled: Sequence[Settled]
) -> CheckResult:
    def compared_at(factor: float) -> Comparison:
        load = rated_load(allowance.rating.vehicle, max(factor, _LEAST_FACTOR))
        return compare_with_rating(structure, load, trip.loaded, trip.policy.rules, traffic, settled)

    about = _about(allowance)
    if allowance.passes_up_to < _LEAST_FACTOR and (allowance.fails_over or 0) < _LEAST_FACTOR:
        outcome = Outcome.REVIEW if allowance.fails_over is None else Outcome.FAIL
        return CheckResult.of(Finding("rating", "nothing", outcome, about, max_scale=0.0))

    result = compared_at(allowance.passes_up_to)
    outcome = result.outcome
    if outcome is Outcome.FAIL and allowance.fails_over != allowance.passes_up_to:
        fails = allowance.fails_over is not None and compared_at(allowance.fails_over).outcome is Outcome.FAIL
        outcome = Outcome.FAIL if fails else Outcome.REVIEW

    values = about | comparison.judged_values(result)
    if outcome is Outcome.REVIEW and result.outcome is Outcome.FAIL:
        values["below_operating"] = True
    elif outcome is Outcome.REVIEW and result.missing:
        values["to_settle"] = list(result.missing)
    code = comparison.code_of(result)
    is_advice = outcome is Outcome.PASS and allowance.doubt is not None
    findings = [Finding("rating", code, outcome, values, max_scale=result.max_scale, advice=is_advice)]
    if result.uplift:
        lifted = about | comparison.reading_values(result.uplift)
        findings.append(Finding("rating", "uplift", Outcome.REVIEW, lifted, max_scale=result.max_scale))
    if allowance.doubt:
        findings.append(_doubtful(allowance))

    notes = [Note(assumption.code, assumption.values) for assumption in result.assumptions]
    notes += _assumptions(allowance, structure, traffic)
    return CheckResult(tuple(findings), tuple(notes), result.missing, comparisons=(result,))


def _doubtful(allowance: Allowance) -> Finding:
    """Where the bridge may have lost strength since, its class does not clear it either. Elsewhere the class may."""
    values = _about(allowance) | {"why": f"rating_{allowance.doubt}"}
    if allowance.doubt in ("worse_grade", "levels"):
        return Finding("rating", "doubtful", Outcome.REVIEW, values, max_scale=0.0)
    return Finding("rating", "doubtful", Outcome.PASS, values, advice=True)


def _about(allowance: Allowance) -> dict[str, Any]:
    rating = allowance.rating
    return {
        "rating_vehicle": rating.vehicle,
        "factor": allowance.passes_up_to,
        "level": allowance.level,
        "source": rating.source,
    }


def _assumptions(allowance: Allowance, structure: Structure, traffic: Traffic) -> Iterator[Note]:
    rating = allowance.rating
    if rating.level != allowance.level:
        yield Note("rating_inventory", {"share": INVENTORY_SHARE})
    if rating.rated_on is None:
        yield Note("rating_undated")
    if rating.method is None:
        yield Note("rating_method")
    if is_by_lane(design_load(rating.vehicle)):
        yield Note("rating_lanes")
        if traffic.other_traffic and feels_following_traffic(structure):
            yield Note("rating_own_lane", {"kn_m": OWN_LANE_KN_M})


def _by_axles(trip: Trip, structure: Structure, allowance: Allowance) -> Iterator[Finding]:
    """A rating covers the cross-beams, which feel a close group. It seldom covers the slab, which feels one axle."""
    vehicle = local.with_axle_tolerance(trip)
    within_m = trip.policy.local.within_m
    name = allowance.rating.vehicle
    if structure.design_class:
        of_the_slab = design_load(structure.design_class, structure.design_year)
    else:
        of_the_slab = rated_load(name, min(allowance.passes_up_to, 1.0))

    runs = {
        "axle": local_loads(vehicle, of_the_slab, within_m).axle,
        "run": local_loads(vehicle, rated_load(name, allowance.passes_up_to), within_m).run,
    }
    for code, run in runs.items():
        values = _about(allowance) | local.run_values(run, within_m)
        outcome = Outcome.REVIEW if run.exceeded else Outcome.PASS
        yield Finding("rating", code, outcome, values, max_scale=1 / run.ratio)
