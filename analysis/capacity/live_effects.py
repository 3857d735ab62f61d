"""The live effects that a member is rated under, and how each arises.

The comparison needs only a ratio of two effects, in which an error of distribution mostly cancels. A rating needs the
effect itself. A load beside a support goes straight to the nearest girders, however stiff the cross-beams are, so
shears and reactions are the worse of the deck's own method and the lever rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.deck_sections import DeckSections
from analysis.line_beam.envelopes import GirderEnvelopes
from analysis.line_beam.permit_effects import PermitEffects
from analysis.loading import SIGNS
from analysis.structure import SLABS, Structure, System

SHOWN_FROM = 0.05  # kN or kN·m


@dataclass(frozen=True)
class LiveEffect:
    """One effect on one girder, with its sign: total = impact × (share × axles + traffic)."""

    symbol: str
    unit: str
    total: float
    method: str  # of deck distribution
    impact: float
    share: float  # of each axle, that the girder takes
    axles: float  # Σ P η, on the whole deck
    traffic: float  # of the distributed loads on the girder, less what the vehicle displaces
    lane_kn_m: float  # the distributed traffic on the girder
    displaced_kn_m: float  # the part of that which the vehicle's footprint clears
    front_axle_m: float
    direction: int  # 1 towards the deck's end, and −1 towards its start


def live_effects(envelopes: GirderEnvelopes, row: int) -> tuple[LiveEffect, ...]:
    """The moments and shears of both signs at one section, without those that are nil. A grillage gives none."""
    if not envelopes.runs:
        return ()
    shear_row = len(envelopes.x_m) + row
    sides = range(len(SIGNS))
    moments = [_worst("Mq", "kN·m", envelopes.runs[:1], row, side) for side in sides]
    shears = [_worst("Vq", "kN", envelopes.runs, shear_row, side) for side in sides]
    return tuple(effect for effect in moments + shears if abs(effect.total) > SHOWN_FROM)


def has_separate_girders(structure: Structure) -> bool:
    """False for a slab or a box, whose line beam does not say how much of a shear one strip or web takes."""
    return structure.system not in SLABS | {System.BOX}


def without_cross_beams(structure: Structure) -> Structure | None:
    """The same deck as one to which the lever rule applies. None where that would change nothing."""
    if not has_separate_girders(structure) or (structure.girders or 1) <= 2:
        return None
    offsets_m = structure.deck.girder_offsets_m if structure.deck else None
    return replace(structure, deck=DeckSections(cross_beams=0, girder_offsets_m=offsets_m))


def with_worse_shears(own: GirderEnvelopes, by_lever: GirderEnvelopes) -> GirderEnvelopes:
    """`own`, with the worse of the two shears and reactions."""
    first = own.permit
    second = by_lever.permit
    permit = replace(
        first,
        max_shear_kn=np.maximum(first.max_shear_kn, second.max_shear_kn),
        min_shear_kn=np.minimum(first.min_shear_kn, second.min_shear_kn),
        max_reactions_kn=np.maximum(first.max_reactions_kn, second.max_reactions_kn),
        min_reactions_kn=np.minimum(first.min_reactions_kn, second.min_reactions_kn),
    )
    return replace(own, permit=permit, runs=own.runs + by_lever.runs)


def _worst(symbol: str, unit: str, runs: Sequence[PermitEffects], row: int, side: int) -> LiveEffect:
    return max((_live_effect(symbol, unit, run, row, side) for run in runs), key=lambda effect: abs(effect.total))


def _live_effect(symbol: str, unit: str, run: PermitEffects, row: int, side: int) -> LiveEffect:
    on_girders = run.whole[:, row, side] * run.design.applies[:, row]
    girder = int(on_girders.argmax())
    sign = float(SIGNS[side])
    total = sign * float(on_girders[girder])
    of_axles = sign * float(run.of_axles[girder, row, side])
    impact = float(run.impact(girder)[row])
    share, lane_kn_m, displaced_kn_m = run.own_case(girder)
    front_axle_m, direction = run.position(row, side)
    return LiveEffect(
        symbol=symbol,
        unit=unit,
        total=total,
        method=run.design.girders.girders[girder].method,
        impact=impact,
        share=share,
        axles=of_axles / (impact * share) if share else 0.0,
        traffic=(total - of_axles) / impact,
        lane_kn_m=lane_kn_m,
        displaced_kn_m=displaced_kn_m,
        front_axle_m=front_axle_m,
        direction=direction,
    )
