"""The places along a girder where it is verified, with their effects."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from analysis.beam import SAME_POINT_M, Beam
from analysis.capacity.live_effects import LiveEffect, live_effects
from analysis.capacity.members import LoadedBridge
from analysis.capacity.schema import N_
from analysis.capacity.steps import Block, Effects
from analysis.structure import Structure

SNAP_M = 0.011  # drawings round positions to the centimetre
FORTIETHS = np.linspace(0, 1, 41)[1:-1]


@dataclass(frozen=True)
class Place:
    x_m: float
    span: int  # numbered as in Section
    fraction: float
    side: str | None  # of a support
    effects: Effects
    impact: float
    method: str  # of deck distribution
    live_effects: Callable[[], tuple[LiveEffect, ...]]

    def block(self, effects: Effects | None = None) -> Block:
        """A sheet for this place, opened with the effects that it is verified under."""
        block = Block(round(self.x_m, 3), side=self.side)
        if effects:
            block.live_effects = self.live_effects
            block.note(N_("Impact factor"), "φ", self.impact)
            for label, symbol, value, unit in (
                (N_("Dead-load moment"), "Mg", effects.dead_moment_knm, "kN·m"),
                (N_("Highest live moment"), "Mq", effects.max_moment_knm, "kN·m"),
                (N_("Lowest live moment"), "Mq", effects.min_moment_knm, "kN·m"),
                (N_("Dead-load shear"), "Vg", effects.dead_shear_kn, "kN"),
                (N_("Highest live shear"), "Vq", effects.max_shear_kn, "kN"),
                (N_("Lowest live shear"), "Vq", effects.min_shear_kn, "kN"),
            ):
                if abs(value) > 0.05:
                    block.note(label, symbol, value, unit)
        return block


def span_ends_m(beam: Beam) -> list[tuple[float, float]]:
    """Of the first cantilever, every span, and the last cantilever; an absent cantilever has no length."""
    return list(pairwise((0.0, *beam.supports_m, beam.length_m)))


def snapped(beam: Beam, x_m: float) -> float:
    """A recorded position, moved onto a support or an end of the deck if it is within rounding of one."""
    for point_m in (*beam.supports_m, 0.0, beam.length_m):
        if abs(point_m - x_m) < SNAP_M:
            return point_m
    return x_m


def places_along(bridge: LoadedBridge, extents_m: Sequence[tuple[float, float]], structure: Structure) -> list[Place]:
    """Fortieth points of every span that the extents touch, and the extents' own ends, with the effects there."""
    points = _points(bridge.beam, extents_m)
    # A position listed twice is read just before and then just after.
    envelopes = bridge.envelopes(structure, [x_m for x_m, _, _ in points for _ in range(2)])
    live = envelopes.permit
    places = []
    for index, (x_m, span, fraction) in enumerate(points):
        ends_span = fraction == 1
        row = 2 * index if ends_span else 2 * index + 1
        side = None
        if x_m in bridge.beam.supports_m:
            side = "left" if ends_span else "right"
        effects = Effects(
            dead_moment_knm=float(envelopes.dead_moment_knm[row]),
            max_moment_knm=float(live.max_moment_knm[row]),
            min_moment_knm=float(live.min_moment_knm[row]),
            dead_shear_kn=float(envelopes.dead_shear_kn[row]),
            max_shear_kn=float(live.max_shear_kn[row]),
            min_shear_kn=float(live.min_shear_kn[row]),
        )
        impact = float(envelopes.impact[row])
        working = partial(live_effects, envelopes, row)
        places.append(Place(x_m, span, fraction, side, effects, impact, envelopes.method, working))
    return places


def _points(beam: Beam, extents_m: Sequence[tuple[float, float]]) -> list[tuple[float, int, float]]:
    """Each place's position, span and fraction of that span."""
    points = []
    for span, (start_m, end_m) in enumerate(span_ends_m(beam)):
        span_m = end_m - start_m
        touched = any(from_m <= end_m and to_m >= start_m for from_m, to_m in extents_m)
        if span_m < SAME_POINT_M or not touched:
            continue
        recorded_m = {x_m for extent_m in extents_m for x_m in extent_m if start_m < x_m < end_m}
        fortieths_m = (start_m + FORTIETHS * span_m).tolist()
        between_m = {x_m for x_m in fortieths_m if all(abs(x_m - other_m) > SNAP_M for other_m in recorded_m)}
        for x_m in (start_m, *sorted(recorded_m | between_m), end_m):
            points.append((x_m, span, (x_m - start_m) / span_m))
    return points


def within(places: Iterable[Place], start_m: float, end_m: float) -> list[Place]:
    """The places on a stretch. One that ends on a support holds only on its own side."""
    far_sides = ((start_m, "left"), (end_m, "right"))
    return [place for place in places if start_m <= place.x_m <= end_m and (place.x_m, place.side) not in far_sides]
