"""The main structure's verdict: comparison and capacity together, under the mildest conditions that pass."""

from dataclasses import replace

from analysis import Outcome, Traffic
from analysis.comparison.escort_ladder import climb
from analysis.traffic import NORMAL_TRAFFIC
from inventory.records import BridgeRecord, UnitRecord
from permits.engine.checks import brazilian_formula, capacity, comparison
from permits.engine.checks.report import Report, guarded
from permits.engine.findings import Finding, worst
from permits.engine.trips import Trip


def check(trip: Trip, bridge: BridgeRecord, unit: UnitRecord) -> Report:
    """Only an escorted trip climbs the ladder. Where no rung passes, the best one is reported with its conditions."""
    in_traffic = _under(trip, bridge, unit, NORMAL_TRAFFIC)
    if worst(in_traffic.findings) is Outcome.PASS:
        return guarded("bridge_formula", brazilian_formula.first_tier, in_traffic, trip, unit.structure)
    if not trip.terms.escorted or in_traffic is comparison.CLASS_UNKNOWN:
        return in_traffic
    needed, best = climb(
        examine=lambda traffic: in_traffic if traffic == NORMAL_TRAFFIC else _under(trip, bridge, unit, traffic),
        outcome_of=lambda report: worst(report.findings),
    )
    return replace(best, findings=tuple(_on(needed, finding) for finding in best.findings)) if needed else best


def _on(conditions: tuple[str, ...], finding: Finding) -> Finding:
    if finding.code == "hidden_excess" or finding.values.get("advice"):
        return finding
    outcome = Outcome.CONDITIONAL if finding.outcome is Outcome.PASS else finding.outcome
    return replace(finding, outcome=outcome, values={**finding.values, "conditions": list(conditions)})


def _under(trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> Report:
    compared = guarded("comparison", comparison.check, trip, bridge.label, unit.structure, traffic)
    return capacity.over(compared, trip, bridge, unit, traffic)
