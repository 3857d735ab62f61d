"""The sections of one beam or of many, as a table that a train can be run over."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.beam import SAME_POINT_M, Beam
from analysis.caching import sized_cache
from analysis.kernels import layout, lines, sweep, verdicts
from analysis.kernels.packing import marks, packed_beams
from analysis.loading import Effect, Floats, Ints, Sites, Train
from analysis.results import Section
from analysis.rules import Rules

TENTHS = np.linspace(0, 1, 11)
FIFTHS, THIRDS = np.linspace(0, 1, 6), np.linspace(0, 1, 4)
# Tenth points, and thirtieths where the moment peaks: a peak between two of those is missed by about 0.1 %.
TENTHS_AND_PEAKS = np.unique(np.concatenate([TENTHS, np.linspace(0.3, 0.7, 13)]).round(12))
_EFFECTS = {
    lines.MOMENT: (Effect.SAGGING, Effect.HOGGING),
    lines.SHEAR: (Effect.SHEAR, Effect.SHEAR),
    lines.REACTION: (Effect.REACTION, Effect.UPLIFT),
}


@dataclass(frozen=True, eq=False)
class Sections:
    beams: Sequence[Beam]
    packed: Floats
    starts: Ints
    table: Ints
    measures: Floats

    @classmethod
    def of(
        cls,
        beams: Sequence[Beam],
        on_spans: Floats = TENTHS,
        on_arms: Floats = FIFTHS,
        on_cantilevers: Floats = TENTHS,
        near_peak: Floats = TENTHS_AND_PEAKS,
    ) -> "Sections":
        packed, starts = packed_beams(beams)
        stretches = sum(len(beam.spans_m) + len(beam.hinges_m) + 2 for beam in beams)
        most = stretches * (1 + 2 * max(len(near_peak), len(on_spans), len(on_arms), len(on_cantilevers)))
        return cls(
            beams, packed, starts, *layout.layout(packed, starts, most, (on_spans, near_peak, on_arms, on_cantilevers))
        )

    @classmethod
    def at(cls, beam: Beam, places: Sequence[tuple[float, int]]) -> "Sections":
        """Moments and then shears at each (position, supports to its left), and then every reaction."""
        packed, starts = packed_beams([beam])
        rows = [(kind, *place) for kind in (lines.MOMENT, lines.SHEAR) for place in places]
        rows += [(lines.REACTION, x_m, support) for support, x_m in enumerate(beam.supports_m)]
        table, measures = np.zeros((len(rows), 7), dtype=np.int64), np.zeros((len(rows), 4))
        table[:, sweep.KIND], measures[:, layout.X], table[:, sweep.LEFT] = zip(*rows, strict=True)
        supports_m, hinges_m = np.array(beam.supports_m), np.array(beam.hinges_m, dtype=np.float64)
        for row in range(len(rows)):
            layout.describe(table, measures, row, beam.length_m, supports_m, hinges_m)
        return cls([beam], packed, starts, table, measures)

    def __len__(self) -> int:
        return len(self.table)

    @property
    def nbytes(self) -> int:
        return self.table.nbytes + 3 * self.measures.nbytes // 2 + 6 * self.packed.nbytes

    def take(self, rows: Ints) -> "Sections":
        """Some of the rows, in rising order."""
        table = self.table[rows]
        twins = rows - table[:, sweep.MIRROR]
        moved = np.searchsorted(rows, twins)
        table[:, sweep.MIRROR] = np.where(rows[moved] == twins, np.arange(len(rows)) - moved, 0)
        return Sections(self.beams, self.packed, self.starts, table, self.measures[rows])

    def run(self, train: Train, relief_kn_m: float = 0.0) -> tuple[Floats, Floats]:
        """The train at its worst for every row and sign, where its clear zones remove `relief_kn_m` of lane load."""
        return sweep.sweep(
            self.packed, self.starts, self.table, self.x_m, marks(train), train.skip_relieving_axles, relief_kn_m
        )

    def floors(self, design: Floats, rules: Rules) -> Floats:
        """The least design effect that a ratio may divide by, for each girder, section and sign."""
        reach_m = rules.floor_reach_m * np.clip(3 - 2 * self.main_span_m / rules.floor_reach_span_m, 0.0, 1.0)
        share, reach_share = float(rules.floor_share), float(rules.floor_reach_share)
        return verdicts.floors(design, self.table, self.x_m, share, reach_m, reach_share)

    def kept_run(self, train: Train, relief_kn_m: float) -> Floats:
        """A run that is kept for the next caller, for sections that many bridges share."""
        return _kept_run(self, train, relief_kn_m)

    @cached_property
    def x_m(self) -> Floats:
        return np.ascontiguousarray(self.measures[:, layout.X])

    @property
    def longest_deck_m(self) -> float:
        return float(self.packed[self.starts + 3].max())

    @cached_property
    def main_span_m(self) -> Floats:
        return np.ascontiguousarray(self.measures[:, layout.MAIN_SPAN])

    @property
    def joint_distance_m(self) -> Floats:
        return self.measures[:, layout.JOINT_DISTANCE]

    @property
    def sites(self) -> Sites:
        left = self.table[:, sweep.LEFT]
        supports = self.packed[self.starts[self.table[:, sweep.BEAM]]]
        on_cantilever = (self.table[:, sweep.KIND] != lines.REACTION) & ((left == 0) | (left == supports))
        return Sites(self.measures[:, layout.SPAN], on_cantilever, self.joint_distance_m)

    def identify(self, row: int, side: int) -> tuple[Effect, Section, Beam]:
        index, kind, left = self.table[row, : sweep.MIRROR].tolist()
        beam, x_m = self.beams[index], float(self.x_m[row])
        ends_m = (0.0, *beam.supports_m, beam.length_m)
        span = max(left, 1) if kind == lines.REACTION else left
        start_m, end_m = ends_m[span : span + 2]
        support = next((k for k in (span, span + 1) if abs(ends_m[k] - x_m) < SAME_POINT_M), 0)
        section = Section(
            x_m=round(x_m, 6),
            span=span,
            fraction=round((x_m - start_m) / (end_m - start_m), 6),
            support=support if 0 < support < len(ends_m) - 1 else None,
            on_cantilever=span in (0, len(ends_m) - 2),
        )
        return _EFFECTS[kind][side], section, beam


@sized_cache(0.25)
def _kept_run(sections: Sections, train: Train, relief_kn_m: float) -> Floats:
    return sections.run(train, relief_kn_m)[0]
