"""The comparison's entry: it picks the line beam or the grillage for a record."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.comparison.acceptance import rules_for
from analysis.comparison.on_grillage import compare_grillage
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.grillage.scope import missing_grillage_fields, needs_grillage
from analysis.line_beam.model import bridge_model, with_a_class
from analysis.loading import Effect
from analysis.results import Comparison, Settled
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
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
    rules = rules_for(structure, rules)
    settled = really_settled(structure, settled)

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
