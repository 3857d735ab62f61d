"""What the verification of any member takes and gives, and how far along a girder it speaks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.beam import Beam
from analysis.capacity.factors import AppliedFactors
from analysis.capacity.schema import N_
from analysis.capacity.steps import Block, Effects, Step, Verification
from analysis.grillage import grillage_envelopes
from analysis.line_beam.envelopes import GirderEnvelopes, girder_envelopes
from analysis.loading import Effect
from analysis.results import Settled
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

SNAP_M = 0.011  # drawings round positions to the centimetre
GRID = np.linspace(0, 1, 41)
# Sections a tenth of a span apart speak for what lies between them, as they do in design.
WIDEST_GAP = 0.105
_MARGIN = 0.002  # of a span
_AROUND_HINGE = 0.01


@dataclass(frozen=True)
class LoadedBridge:
    """One vehicle on one bridge whose beam and deck are known."""

    structure: Structure
    beam: Beam
    vehicle: Vehicle
    rules: Rules
    traffic: Traffic
    applied: AppliedFactors
    on_grillage: bool = False

    def envelopes(self, structure: Structure, at_m: Sequence[float] | None = None) -> GirderEnvelopes:
        if self.on_grillage:
            return grillage_envelopes(structure, self.vehicle, self.rules, self.traffic, at_m)
        found = girder_envelopes(structure, self.vehicle, self.rules, self.traffic, at_m)
        assert found is not None
        return found


@dataclass(frozen=True)
class Member:
    """The main girders, or one support."""

    kind: str  # concrete, steel or piers
    blocks: tuple[Block, ...] = ()
    settled: tuple[Settled, ...] = ()
    conclusive: bool = True  # the method fits, so its verifications can clear or refuse
    missing: tuple[str, ...] = ()
    method: str | None = None  # of deck distribution

    @property
    def verifications(self) -> list[tuple[Block, Verification]]:
        return [(block, verification) for block in self.blocks for verification in block.verifications]

    @property
    def unmet(self) -> list[tuple[Block, Step]]:
        return [(block, step) for block in self.blocks for step in block.unmet]


@dataclass(frozen=True)
class Place:
    x_m: float
    span: int  # numbered as in Section
    fraction: float
    side: str | None  # of a support
    effects: Effects
    impact: float
    method: str  # of deck distribution

    def block(self, effects: Effects | None = None) -> Block:
        """A sheet for this place, opened with the effects that it is rated under."""
        block = Block(round(self.x_m, 3), side=self.side)
        if effects:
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
    return next((end_m for end_m in (*beam.supports_m, 0.0, beam.length_m) if abs(end_m - x_m) < SNAP_M), x_m)


def places(bridge: LoadedBridge, extents_m: Sequence[tuple[float, float]], structure: Structure) -> list[Place]:
    """Fortieth points of every span that the extents touch, and the extents' own ends."""
    beam = bridge.beam
    wanted: list[tuple[float, int, float]] = []
    for span, (start_m, end_m) in enumerate(span_ends_m(beam)):
        if end_m - start_m < 1e-6 or not any(a_m <= end_m and b_m >= start_m for a_m, b_m in extents_m):
            continue
        inside_m = {x_m for extent in extents_m for x_m in extent if start_m < x_m < end_m}
        grid_m = (start_m + GRID[1:-1] * (end_m - start_m)).tolist()
        inside_m |= {x_m for x_m in grid_m if all(abs(x_m - own_m) > SNAP_M for own_m in inside_m)}
        wanted += [(x_m, span, (x_m - start_m) / (end_m - start_m)) for x_m in (start_m, *sorted(inside_m), end_m)]
    # A position listed twice is read just before and then just after.
    found = bridge.envelopes(structure, [x_m for x_m, _, _ in wanted for _ in range(2)])
    live = found.permit
    columns = (found.dead_moment_knm, live.max_moment_knm, live.min_moment_knm)
    table = np.column_stack([*columns, found.dead_shear_kn, live.max_shear_kn, live.min_shear_kn]).tolist()
    return [
        Place(x_m, span, at, _side(beam, x_m, at), Effects(*table[row]), float(found.impact[row]), found.method)
        for index, (x_m, span, at) in enumerate(wanted)
        for row in [2 * index + (at < 1)]
    ]


def _side(beam: Beam, x_m: float, fraction: float) -> str | None:
    return None if x_m not in beam.supports_m else "left" if fraction == 1 else "right"


def within(found: Iterable[Place], start_m: float, end_m: float) -> list[Place]:
    """A stretch that ends on a support holds only on its own side."""
    return [
        place
        for place in found
        if start_m <= place.x_m <= end_m and (place.x_m, place.side) not in ((start_m, "left"), (end_m, "right"))
    ]


def governing(blocks: Sequence[Block]) -> list[Block]:
    """Of many sections along one stretch, those with the lowest factor of some check, or that first break some rule."""
    kept: dict[str, tuple[float, int]] = {}
    for index, block in enumerate(blocks):
        marks = [(verification.check, verification.factor) for verification in block.verifications] + [
            (s.label, 0.0) for s in block.unmet
        ]
        for name, factor in marks:
            if name not in kept or factor < kept[name][0] - 1e-9:
                kept[name] = (factor, index)
    return [blocks[index] for index in sorted({index for _, index in kept.values()})]


def in_order(blocks: Iterable[Block], beam: Beam) -> tuple[Block, ...]:
    """Along the deck, without those that only mirror an earlier one."""
    kept: dict[tuple[object, ...], Block] = {}
    for block in sorted(blocks, key=lambda block: (block.x_m, block.side or "")):
        results = [f"{verification.factor:.4g}" for verification in block.verifications] + [
            step.label for step in block.unmet
        ]
        if block.steps or block.verifications:
            kept.setdefault((round(min(block.x_m, beam.length_m - block.x_m), 2), *results), block)
    return tuple(kept.values())


def settled_stretches(beam: Beam, rated: Iterable[tuple[Effect, Place]]) -> tuple[Settled, ...]:
    """Runs of rated sections. A half joint is not an ordinary section, so shear at a hinge is never settled."""
    fractions: dict[tuple[int, Effect], set[float]] = defaultdict(set)
    for effect, place in rated:
        fractions[place.span, effect].add(place.fraction)
    ends_m, result = span_ends_m(beam), []
    for (span, effect), known in sorted(fractions.items()):
        runs: list[list[float]] = []
        for fraction in sorted(known):
            if runs and fraction - runs[-1][1] <= WIDEST_GAP:
                runs[-1][1] = fraction
            else:
                runs.append([fraction, fraction])
        stretches = [(max(start - _MARGIN, 0.0), min(end + _MARGIN, 1.0)) for start, end in runs]
        start_m, end_m = ends_m[span]
        for hinge_m in beam.hinges_m if effect is Effect.SHEAR else ():
            if start_m < hinge_m < end_m:
                at = (hinge_m - start_m) / (end_m - start_m)
                cut = [((a, min(b, at - _AROUND_HINGE)), (max(a, at + _AROUND_HINGE), b)) for a, b in stretches]
                stretches = [(a, b) for pair in cut for a, b in pair if a <= b]
        result += [Settled(effect, span, start, end) for start, end in stretches]
    return tuple(result)
