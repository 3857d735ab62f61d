"""The calculation sheet of a unit's concrete, steel or piers: each member's resistance against the vehicle."""

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from analysis import Beam, Effect, Traffic
from analysis.capacity.details import known_beam
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.members import Member
from analysis.capacity.places import span_ends_m
from analysis.capacity.steps import Block, Step, Verification
from inventory.records import BridgeRecord, UnitRecord
from permits.bridge_tools.services.sheet import CalculationSheet
from permits.engine.checks import capacity
from permits.engine.trips import Trip
from permits.wording.formatting import local_number
from permits.wording.words import term


def capacity_sheet(kind: str, trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> CalculationSheet:
    members = [member for member in capacity.rated(trip, bridge, unit, traffic) if member.kind == kind]
    checked = capacity.check(trip, bridge, unit, traffic)
    other_kinds = {f"capacity.{other}" for other in capacity.KINDS if other != kind}
    return CalculationSheet(
        findings=[finding for finding in checked.findings if finding.member == kind],
        assumptions=[note for note in checked.assumptions if note.code not in other_kinds],
        basis=_factor_steps(kind, capacity.basis_for(trip, bridge.condition, unit)),
        blocks=[(heading(block), block) for member in members for block in member.blocks],
        summary=_governing_verifications(members),
        method=next((term(member.method) for member in members if member.method), ""),
        cleared=_cleared(members, known_beam(unit.structure)),
    )


def _factor_steps(kind: str, applied: AppliedFactors) -> list[Step]:
    steps = []
    if kind != "steel":  # which is checked by allowable stresses
        steps += [
            Step(N_("Factor on dead load"), "γg", applied.factors.dead_factor),
            Step(N_("Factor on live load"), "γq", applied.factors.live_factor),
            Step(N_("Factor on concrete"), "γc", applied.factors.concrete_factor),
            Step(N_("Factor on bars"), "γs", applied.factors.rebar_factor),
        ]
    steps.append(Step(N_("Factor for condition"), "φc", applied.condition))
    if applied.cycles and kind != "piers":
        steps.append(Step(N_("Cycles of the traffic category"), "N", applied.cycles))
    return steps


def _governing_verifications(members: list[Member]) -> list[tuple[str, Verification]]:
    """Each check where its rating factor is least, with that place's heading. The lowest come first."""
    located = [(heading(block), verification) for member in members for block, verification in member.verifications]
    governing: dict[str, tuple[str, Verification]] = {}
    for place, verification in located:
        so_far = governing.get(verification.check)
        if so_far is None or verification.factor < so_far[1].factor:
            governing[verification.check] = (place, verification)
    return sorted(governing.values(), key=lambda row: row[1].factor)


def heading(block: Block) -> str:
    if block.support:
        return gettext("Support {number}").format(number=block.support)
    text = {
        None: gettext("At {position} m"),
        "left": gettext("At {position} m, before the support"),
        "right": gettext("At {position} m, after the support"),
    }[block.side]
    return text.format(position=local_number(block.x_m))


def _cleared(members: list[Member], beam: Beam | None) -> list[str]:
    """For each effect, the supports or the lengths of deck that are settled, with touching lengths joined."""
    runs_by_effect: dict[Effect, list[list[float]]] = {}
    settled = [stretch for member in members for stretch in member.settled]
    for stretch in settled:
        runs = runs_by_effect.setdefault(stretch.effect, [])
        if stretch.effect is Effect.REACTION or beam is None:
            runs.append([stretch.span])
            continue
        start_m, end_m = span_ends_m(beam)[stretch.span]
        low_m = round(start_m + stretch.start * (end_m - start_m), 1)
        high_m = round(start_m + stretch.end * (end_m - start_m), 1)
        if runs and runs[-1][1] >= low_m:
            runs[-1][1] = high_m
        else:
            runs.append([low_m, high_m])
    return [f"{term(effect)}: {'; '.join(map(_run_text, runs))}" for effect, runs in runs_by_effect.items()]


def _run_text(run: list[float]) -> str:
    """A run is a support's number, or the two ends of a length of deck."""
    if len(run) == 1:
        return gettext("Support {number}").format(number=run[0]).lower()
    distinct_ends = dict.fromkeys(map(local_number, run))
    return f"{'–'.join(distinct_ends)} m"
