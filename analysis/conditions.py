"""The conditions under which a vehicle may cross: the escort ladder, and the gap to the next vehicle."""

import math
from collections.abc import Sequence
from dataclasses import replace

from analysis.comparison import DEFAULT_RULES, NORMAL_TRAFFIC, compare
from analysis.plan import plan
from analysis.results import Comparison, Outcome, Settled
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

ESCORT_LADDER: tuple[tuple[tuple[str, ...], Traffic], ...] = (
    ((), NORMAL_TRAFFIC),
    (("alone",), Traffic(other_traffic=False)),
    (("alone", "centre_line"), Traffic(other_traffic=False, centre_line=True)),
    (("alone", "centre_line", "crawl"), Traffic(other_traffic=False, centre_line=True, crawl=True)),
)
_GAP_STEP_M = 1.0
_MOST_GAP_STEPS = 100


def mildest_conditions(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES, settled: Sequence[Settled] = ()
) -> tuple[tuple[str, ...], Comparison]:
    """The first rung of the ladder at which the vehicle passes, or else the last."""
    for conditions, traffic in ESCORT_LADDER:  # noqa: B007
        comparison = compare(structure, vehicle, rules, traffic, settled)
        if comparison.outcome is Outcome.PASS:
            break
    return conditions, comparison


def least_gap_m(
    structure: Structure, vehicle: Vehicle, rules: Rules = DEFAULT_RULES, traffic: Traffic = NORMAL_TRAFFIC
) -> float | None:
    """The least gap, bumper to bumper, from which on a convoy of these vehicles passes at every wider gap too.

    A wider gap can be worse over a pier, so the search comes down from the bridge's length. None means that the
    vehicle does not pass even singly, or that the record is incomplete.
    """
    planned = plan(structure, rules)
    if planned.missing or planned.search or compare(structure, vehicle, rules, traffic).outcome is not Outcome.PASS:
        return None
    assert planned.sections is not None
    length_m = planned.sections.longest_deck_m
    step_m = _GAP_STEP_M * math.ceil(length_m / _GAP_STEP_M / _MOST_GAP_STEPS)
    steps = math.ceil(length_m / step_m)
    for step in reversed(range(steps)):
        convoy = replace(traffic, convoy_gap_m=step * step_m)
        if compare(structure, vehicle, rules, convoy).outcome is not Outcome.PASS:
            return (step + 1) * step_m
    return 0.0
