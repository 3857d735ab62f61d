"""From a girder's many verified places to the blocks worth printing, and the stretches that they speak for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from analysis.beam import Beam
from analysis.capacity.places import Place, span_ends_m
from analysis.capacity.steps import Block
from analysis.loading import Effect
from analysis.results import Settled

# These are shares of a span. Sections a tenth apart speak for what lies between them, as they do in design.
WIDEST_GAP = 0.105
_MARGIN = 0.002
_AROUND_HINGE = 0.01

_Stretch = tuple[float, float]  # its ends, as shares of a span


def governing(blocks: Sequence[Block]) -> list[Block]:
    """Of many sections along one stretch, those with the lowest factor of some check, or that first break some rule."""
    lowest_factor: dict[str, float] = {}
    lowest_at: dict[str, int] = {}
    for index, block in enumerate(blocks):
        factors = [(verification.check, verification.factor) for verification in block.verifications]
        factors += [(step.label, 0.0) for step in block.unmet]
        for name, factor in factors:
            if name not in lowest_factor or factor < lowest_factor[name] - 1e-9:
                lowest_factor[name] = factor
                lowest_at[name] = index
    return [blocks[index] for index in sorted(set(lowest_at.values()))]


def in_order(blocks: Iterable[Block], beam: Beam) -> tuple[Block, ...]:
    """Along the deck, without those that are empty or only mirror an earlier one."""
    distinct: dict[tuple[object, ...], Block] = {}
    for block in sorted(blocks, key=lambda block: (block.x_m, block.side or "")):
        if block.steps or block.verifications:
            from_end_m = round(min(block.x_m, beam.length_m - block.x_m), 2)
            factors = [f"{verification.factor:.4g}" for verification in block.verifications]
            broken_rules = [step.label for step in block.unmet]
            distinct.setdefault((from_end_m, *factors, *broken_rules), block)
    return tuple(distinct.values())


def settled_stretches(beam: Beam, verified: Iterable[tuple[Effect, Place]]) -> tuple[Settled, ...]:
    """Runs of verified sections. A half joint is not an ordinary section, so shear at a hinge is never settled."""
    fractions: dict[tuple[int, Effect], set[float]] = defaultdict(set)
    for effect, place in verified:
        fractions[place.span, effect].add(place.fraction)

    settled = []
    for span, effect in sorted(fractions):
        stretches = _joined(sorted(fractions[span, effect]))
        start_m, end_m = span_ends_m(beam)[span]
        for hinge_m in beam.hinges_m:
            if effect is Effect.SHEAR and start_m < hinge_m < end_m:
                stretches = _without_hinge(stretches, (hinge_m - start_m) / (end_m - start_m))
        settled += [Settled(effect, span, start, end) for start, end in stretches]
    return tuple(settled)


def unsettled_effects(beam: Beam | None, settled: Sequence[Settled]) -> list[Effect]:
    """The effects that some span, cantilever or support has left to another check."""
    if beam is None:
        return list(Effect)
    spans = {span for span, (start_m, end_m) in enumerate(span_ends_m(beam)) if end_m > start_m}
    supports = set(range(1, len(beam.supports_m) + 1))
    unsettled = []
    for effect in Effect:
        whole = {stretch.span for stretch in settled if (stretch.effect, stretch.start, stretch.end) == (effect, 0, 1)}
        if not whole >= (supports if effect is Effect.REACTION else spans):
            unsettled.append(effect)
    return unsettled


def _joined(fractions: Sequence[float]) -> list[_Stretch]:
    """The stretches that sections in rising order speak for."""
    runs: list[list[float]] = []
    for fraction in fractions:
        if runs and fraction - runs[-1][-1] <= WIDEST_GAP:
            runs[-1].append(fraction)
        else:
            runs.append([fraction])
    return [(max(run[0] - _MARGIN, 0.0), min(run[-1] + _MARGIN, 1.0)) for run in runs]


def _without_hinge(stretches: Sequence[_Stretch], hinge: float) -> list[_Stretch]:
    parts = []
    for start, end in stretches:
        parts.append((start, min(end, hinge - _AROUND_HINGE)))
        parts.append((max(start, hinge + _AROUND_HINGE), end))
    return [(start, end) for start, end in parts if start <= end]
