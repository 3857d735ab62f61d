"""The comparison's entry: it picks the line beam or the grillage for a record."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from analysis.comparison.acceptance import rules_for
from analysis.comparison.on_grillage import compare_grillage
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.grillage.scope import missing_grillage_fields, needs_grillage
from analysis.incomplete.beams import with_haunches
from analysis.line_beam.model import bridge_model, with_a_class
from analysis.loading import Effect
from analysis.results import Comparison, Outcome, Settled
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import RANGES, Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic
from analysis.vehicle import Vehicle


def compare(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    settled: Sequence[Settled] = (),
) -> Comparison:
    """Compare a vehicle with the design load, on the bridge as recorded or on all that its record could describe.

    A skew, curved or wide deck goes to the grillage if its sizes are on record. If they are not, it is compared as a
    line beam, and the result names them in `grillage_fields`.

    What is `settled` is left out of the verdict, and only where the record is complete.
    """
    return _compared(structure, vehicle, rules_for(structure, rules), traffic, (*really_settled(structure, settled),))


# A bridge is met in both directions, on other dates, and again after a change that is not to its structure.
@lru_cache(maxsize=2048)
def _compared(
    structure: Structure, vehicle: Vehicle, rules: Rules, traffic: Traffic, settled: tuple[Settled, ...]
) -> Comparison:
    comparison = _as_recorded(structure, vehicle, rules, traffic, settled)
    haunched = None if comparison.only_a_bound else with_haunches(structure, rules.family)
    if haunched is None:
        return comparison
    return _unless_haunches_fail(comparison, _short_of_failing(haunched, vehicle, rules, traffic, settled))


def _short_of_failing(
    haunched: Structure, vehicle: Vehicle, rules: Rules, traffic: Traffic, settled: Sequence[Settled]
) -> float | None:
    """The factor on the axles up to which this structure does not fail. None if it does not at full weight."""
    # Each blank field is tried on its own, so here the deck is square and straight unless the record says otherwise.
    straight_m = RANGES["radius_m"][1]
    haunched = replace(haunched, skew_deg=haunched.skew_deg or 0.0, radius_m=haunched.radius_m or straight_m)
    up_to_failing = replace(rules, total_limit=rules.review_limit)
    return compare_line_beam(haunched, vehicle, up_to_failing, traffic, settled).max_scale


def _unless_haunches_fail(comparison: Comparison, max_scale: float | None) -> Comparison:
    """A pass stands only if haunches would not make it a fail."""
    if max_scale is None:
        return comparison
    if comparison.max_scale is None:
        return replace(comparison, outcome=Outcome.REVIEW, max_scale=max_scale, silent_causes=("stiffness",))
    return replace(comparison, max_scale=min(max_scale, comparison.max_scale))


def _as_recorded(
    structure: Structure, vehicle: Vehicle, rules: Rules, traffic: Traffic, settled: Sequence[Settled]
) -> Comparison:
    if not needs_grillage(structure, rules):
        return compare_line_beam(structure, vehicle, rules, traffic, settled)

    grillage_fields = missing_grillage_fields(structure, rules)
    if not grillage_fields:
        return compare_grillage(structure, vehicle, rules, traffic, settled)

    comparison = compare_line_beam(structure, vehicle, rules, traffic, settled)
    return replace(comparison, grillage_fields=grillage_fields)


def really_settled(structure: Structure, settled: Sequence[Settled]) -> list[Settled]:
    """No other check looks at a half-joint, which fails in shear."""
    return [stretch for stretch in settled if not (structure.has_half_joints and stretch.effect is Effect.SHEAR)]


def missing_fields(structure: Structure, rules: Rules = DEFAULT_RULES) -> tuple[str, ...]:
    """The fields that would narrow what the record could describe. The design class is not among them."""
    return bridge_model(with_a_class(structure), rules).missing
