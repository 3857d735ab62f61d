"""The conditions under which a vehicle passes the comparison: its escort, and the gap to the next vehicle."""

import math
from collections.abc import Sequence
from dataclasses import replace

from analysis.comparison.acceptance import rules_for
from analysis.comparison.escort_ladder import climb
from analysis.comparison.method import compare
from analysis.comparison.on_grillage import compare_grillage
from analysis.grillage.scope import needs_grillage
from analysis.line_beam.model import bridge_model
from analysis.results import Comparison, Outcome, Settled
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle

_GAP_STEP_M = 1.0
_MOST_GAP_STEPS = 100


def mildest_conditions(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES, settled: Sequence[Settled] = ()
) -> tuple[tuple[str, ...], Comparison]:
    """The first rung of the escort ladder at which the vehicle passes, or else the best, with its comparison."""
    return climb(
        examine=lambda traffic: compare(structure, vehicle, rules, traffic, settled),
        outcome_of=lambda comparison: comparison.outcome,
    )


def mildest_grillage_conditions(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES
) -> tuple[tuple[str, ...], Comparison]:
    """As `mildest_conditions`, on a grillage whether or not the deck calls for one."""
    return climb(
        examine=lambda traffic: compare_grillage(structure, vehicle, rules_for(structure, rules), traffic),
        outcome_of=lambda comparison: comparison.outcome,
    )


def least_gap_m(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES, traffic: Traffic = NORMAL_TRAFFIC
) -> float | None:
    """The least gap, bumper to bumper, from which on a convoy of these vehicles passes at every wider gap too.

    None means that no gap is known to be enough: the vehicle does not pass even singly, the record is incomplete, or
    a line beam cannot speak for the structure. A grillage at every gap would take minutes.
    """

    def passes(amid: Traffic) -> bool:
        return compare(structure, vehicle, rules, amid).outcome is Outcome.PASS

    if needs_grillage(structure, rules) or structure.is_buried:
        return None
    model = bridge_model(structure, rules)
    if model.missing or model.family or not passes(traffic):
        return None

    assert model.sections is not None
    length_m = model.sections.longest_deck_m
    step_m = _GAP_STEP_M * math.ceil(length_m / _GAP_STEP_M / _MOST_GAP_STEPS)
    steps = math.ceil(length_m / step_m)

    # A wider gap can be worse over a pier, so the search comes down from the bridge's length.
    for step in reversed(range(steps)):
        convoy = replace(traffic, convoy_gap_m=step * step_m)
        if not passes(convoy):
            return (step + 1) * step_m
    return 0.0
