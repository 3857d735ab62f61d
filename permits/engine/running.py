"""Runs the table's checks, scope by scope. A check that breaks gives a review, and the others still run."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from analysis import Outcome, Traffic
from analysis.comparison.escort_ladder import climb
from analysis.traffic import NORMAL_TRAFFIC
from inventory.network.records import RouteScan
from inventory.records import Presumed, UnitRecord
from permits.engine.checks import brazilian_formula
from permits.engine.checks.result import CheckResult, guarded
from permits.engine.findings import Finding, Note, worst
from permits.engine.passage import Passage
from permits.engine.table import CHECKS, Scope
from permits.engine.trips import Trip

# A row without its file fails here, at start-up.
_FILES = {check.name: import_module(f"permits.engine.checks.{check.name}") for check in CHECKS}
_NAMES = {scope: [check.name for check in CHECKS if scope in check.scopes] for scope in Scope}


def run_on_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    """The checks of the trip as a whole. With no `scan`, what they find on any road."""
    return _each(Scope.TRIP, trip, scan)


def run_on_passage(trip: Trip, passage: Passage) -> CheckResult:
    """Every check of one structure. One that passes over the road is not loaded, and gets only the first scope."""
    passage = passage.presuming_class(trip.terms.presumed_class)
    bridge = passage.bridge
    results = [_each(Scope.PASSAGE, trip, passage)]
    if not passage.loads_it:
        return results[0]

    results.append(_each(Scope.DECK, trip, bridge))
    for number, unit in enumerate(bridge.units, 1):
        result = _run_on_unit(trip, passage, unit)
        if len(bridge.units) > 1:
            result = result.of_unit(unit.name or str(number))
        results.append(result)
    if passage.relation == "unknown":
        results.append(CheckResult(assumptions=(Note("relation_unknown"),)))
    return _in_turn(Scope.FINDINGS, CheckResult.joined(results), trip, passage)


def _run_on_unit(trip: Trip, passage: Passage, unit: UnitRecord) -> CheckResult:
    presumptions = CheckResult(assumptions=tuple(map(_presumption, unit.presumed)))
    return CheckResult.joined([presumptions, _each(Scope.UNIT, trip, unit), _run_on_girders(trip, passage, unit)])


def _run_on_girders(trip: Trip, passage: Passage, unit: UnitRecord) -> CheckResult:
    """The checks of the main girders, under the mildest conditions that pass. Only an escort can impose any."""
    bridge = passage.bridge

    def under(traffic: Traffic) -> CheckResult:
        return _in_turn(Scope.GIRDERS, CheckResult(), trip, bridge, unit, traffic)

    by_formula = guarded("bridge_formula", brazilian_formula.first_tier, trip, bridge)
    if by_formula.findings and passage.on_a_route and brazilian_formula.is_proven(trip):
        without_sweep = _in_turn(Scope.GIRDERS, by_formula, trip, bridge, unit, NORMAL_TRAFFIC)
        if worst(without_sweep.findings) is Outcome.PASS:
            return without_sweep

    in_traffic = under(NORMAL_TRAFFIC)
    if worst(in_traffic.findings) is Outcome.PASS:
        overridden = any(finding.overridden_by for finding in in_traffic.findings)
        return in_traffic if overridden else CheckResult.joined([CheckResult(by_formula.findings), in_traffic])
    if not trip.terms.escorted:
        return in_traffic

    needed, best = climb(
        examine=lambda traffic: in_traffic if traffic == NORMAL_TRAFFIC else under(traffic),
        outcome_of=lambda result: worst(result.findings),
    )
    return replace(best, findings=tuple(_held_to(needed, finding) for finding in best.findings))


def _held_to(conditions: tuple[str, ...], finding: Finding) -> Finding:
    """A finding that was computed under these conditions passes only on them."""
    if finding.advice or not conditions:
        return finding
    outcome = Outcome.CONDITIONAL if finding.outcome is Outcome.PASS else finding.outcome
    return replace(finding, outcome=outcome, conditions=conditions)


def _each(scope: Scope, *arguments: Any) -> CheckResult:
    """The scope's checks, each on its own."""
    return CheckResult.joined(guarded(name, _function(name, scope), *arguments) for name in _NAMES[scope])


def _in_turn(scope: Scope, so_far: CheckResult, *arguments: Any) -> CheckResult:
    """The scope's checks, each given what those before it found."""
    for name in _NAMES[scope]:
        result = guarded(name, _function(name, scope), *arguments, so_far)
        # A check that broke returns only its own review, and overrides nothing.
        so_far = CheckResult.joined([so_far, result]) if result.broken else result
    return so_far


def _function(name: str, scope: Scope) -> Callable[..., CheckResult]:
    return getattr(_FILES[name], scope.value)


def _presumption(presumed: Presumed) -> Note:
    value = list(presumed.value) if isinstance(presumed.value, tuple) else presumed.value
    values = {"field": presumed.field, "value": value}
    if presumed.signed_by is None or presumed.signed_on is None:
        return Note("presumed", values)
    signed = {"signed_by": presumed.signed_by, "signed_on": presumed.signed_on.isoformat(), "reason": presumed.reason}
    return Note("presumed_signed", values | signed)
