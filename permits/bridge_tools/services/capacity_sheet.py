"""The calculation sheet of a unit's concrete, steel or piers: each member's resistance against the vehicle."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from analysis import Beam, Effect, Traffic
from analysis.capacity.details import known_beam
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.members import Member
from analysis.capacity.piers.actions import centrifugal_share
from analysis.capacity.places import span_ends_m
from analysis.capacity.steps import Block, Step, Verification
from inventory.records import BridgeRecord, UnitRecord
from permits.bridge_tools.services.sheet import CalculationSheet
from permits.bridge_tools.services.unchecked import UNCHECKED
from permits.engine.checks import capacity
from permits.engine.trips import Trip
from permits.wording.formatting import local_number
from permits.wording.words import term


def capacity_sheet(kind: str, trip: Trip, bridge: BridgeRecord, unit: UnitRecord, traffic: Traffic) -> CalculationSheet:
    members = [member for member in capacity.verified_members(trip, bridge, unit, traffic) if member.kind == kind]
    checked = capacity.check(trip, bridge, unit, traffic)
    blocks = [(heading(block), block) for member in members for block in member.blocks]
    applied = capacity.applied_factors(trip, bridge, unit)
    return CalculationSheet(
        findings=[finding for finding in checked.findings if finding.member == kind],
        assumptions=list(capacity.assumptions(trip, bridge, unit, [kind] if blocks else [])),
        basis=[*_load_steps(trip, traffic), *_factor_steps(kind, applied)],
        blocks=blocks,
        summary=_governing_verifications(members),
        method=next((term(member.method) for member in members if member.method), ""),
        cleared=_cleared(members, known_beam(unit.structure)),
        unchecked=[gettext(sentence) for sentence in UNCHECKED[kind]],
    )


def _load_steps(trip: Trip, traffic: Traffic) -> Iterator[Step]:
    """What places the vehicle across the deck, and the traffic that goes with it."""
    rules = trip.policy.rules
    yield Step(N_("Gauge of the wheels"), "g", trip.loaded.gauge_m, "m")
    if traffic.centre_line:
        yield Step(N_("Off the centre line, at most"), "c", rules.centre_line_tolerance_m, "m")
    else:
        yield Step(N_("From the kerb to the nearest wheel"), "c", rules.kerb_clearance_m, "m")
    if traffic.other_traffic:
        yield Step(N_("Traffic around the vehicle"), "p", rules.traffic_kn_m2, "kN/m²")
        yield Step(N_("Width that the vehicle clears"), "w", rules.footprint_width_m, "m")
        yield Step(N_("Length cleared beyond its end axles, at most"), "e", rules.footprint_overhang_m, "m")


def _factor_steps(kind: str, applied: AppliedFactors) -> Iterator[Step]:
    """Every factor of the policy that this kind of member is verified with."""
    factors = applied.factors
    if kind != "steel":  # which is checked by allowable stresses
        yield Step(N_("Factor on dead load"), "γg", factors.dead_factor)
        yield Step(N_("Factor on dead load that relieves"), "γg,inf", factors.relieving_dead_factor)
        yield Step(N_("Factor on live load"), "γq", factors.live_factor)
        yield Step(N_("Factor on concrete"), "γc", factors.concrete_factor)
        yield Step(N_("Factor on bars"), "γs", factors.rebar_factor)
    yield Step(N_("Factor for condition"), "φc", applied.condition)
    if kind == "piers":
        yield Step(N_("Factor on wind, current and temperature"), "γw", factors.climate_factor)
        yield Step(N_("Braking, as a share of the weight"), "kf", factors.braking_share)
        yield Step(N_("Centrifugal share, up to a radius of 200 m"), "kc", centrifugal_share(factors.centrifugal_share))
        yield Step(N_("Wind"), "pw", factors.wind_kn_m2, "kN/m²")
        yield Step(N_("Temperature and shrinkage"), "ΔT", factors.temperature_c, "°C")
    elif applied.cycles:
        yield Step(N_("Cycles of the traffic category"), "N", applied.cycles)
        if kind == "concrete":
            yield Step(N_("Frequent share of the live load"), "ψ1", factors.frequent_share)
            yield Step(N_("Slope of the fatigue line"), "k", factors.fatigue_slope)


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
