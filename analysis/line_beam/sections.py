"""The sections of one beam or of many, as a table that a train can be run over."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis._kernels import layout, lines, sweep, verdicts
from analysis._kernels.packing import marks, packed_beams
from analysis.beam import SAME_POINT_M, Beam
from analysis.caching import sized_cache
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


@dataclass(frozen=True, eq=False, slots=True)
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
        table, measures = np.zeros((len(rows), 7), dtype=np.int32), np.zeros((layout.MEASURES, len(rows)))
        table[:, sweep.KIND], measures[layout.X], table[:, sweep.LEFT] = zip(*rows, strict=True)
        supports_m, hinges_m = np.array(beam.supports_m), np.array(beam.hinges_m, dtype=np.float64)
        for row in range(len(rows)):
            layout.describe(table, measures, row, beam.length_m, supports_m, hinges_m)
        return cls([beam], packed, starts, table, measures)

    def __len__(self) -> int:
        return len(self.table)

    @property
    def nbytes(self) -> int:
        return self.table.nbytes + self.measures.nbytes + 6 * self.packed.nbytes

    def take(self, rows: Ints) -> "Sections":
        """Some of the rows, in rising order."""
        table = self.table.take(rows, axis=0)
        layout.relink_mirrors(table, rows)
        return Sections(self.beams, self.packed, self.starts, table, self.measures.take(rows, axis=1))

    def run(self, train: Train, relief_kn_m: float = 0.0) -> tuple[Floats, Floats]:
        """The train at its worst for every row and sign, where its clear zones remove `relief_kn_m` of lane load."""
        run, places = np.zeros((len(self.table), 2, 3)), np.zeros((len(self.table), 2, 2))
        loads = (marks(train), train.skip_relieving_axles, relief_kn_m)
        sweep.sweep(run, places, self.packed, self.starts, self.table, self.x_m, *loads)
        return run, places

    def floors(self, design: Floats, rules: Rules) -> Floats:
        """The least design effect that a ratio may divide by, for each girder, section and sign."""
        shares = (float(rules.floor_share), float(rules.floor_reach_share))
        reach_m = (float(rules.floor_reach_m), float(rules.floor_reach_span_m))
        return verdicts.floors(design, self.table, self.x_m, self.main_span_m, *shares, *reach_m)

    def kept_run(self, train: Train, relief_kn_m: float) -> Floats:
        """A run that is kept for the next caller, for sections that many bridges share."""
        return _kept_run(self, train, relief_kn_m)

    @property
    def x_m(self) -> Floats:
        return self.measures[layout.X]

    @property
    def longest_deck_m(self) -> float:
        return float(self.packed[self.starts + 3].max())

    @property
    def main_span_m(self) -> Floats:
        return self.measures[layout.MAIN_SPAN]

    @property
    def joint_distance_m(self) -> Floats:
        return self.measures[layout.JOINT_DISTANCE]

    @property
    def sites(self) -> Sites:
        return Sites(self.measures[layout.SPAN], self.measures[layout.ON_CANTILEVER] > 0, self.joint_distance_m)

    def identify(self, row: int, side: int) -> tuple[Effect, Section, Beam]:
        index, kind, left, *_ = self.table[row].tolist()
        beam, x_m = self.beams[index], self.measures.item(layout.X, row)
        ends_m = (0.0, *beam.supports_m, beam.length_m)
        span = max(left, 1) if kind == lines.REACTION else left
        start_m, end_m = ends_m[span : span + 2]
        support = span if abs(start_m - x_m) < SAME_POINT_M else span + 1 if abs(end_m - x_m) < SAME_POINT_M else 0
        section = Section(
            x_m=round(x_m, 6),
            span=span,
            fraction=round((x_m - start_m) / (end_m - start_m), 6),
            support=support if 0 < support < len(ends_m) - 1 else None,
            on_cantilever=span in (0, len(ends_m) - 2),
        )
        return _EFFECTS[kind][side], section, beam


@sized_cache(0.2)
def _kept_run(sections: Sections, train: Train, relief_kn_m: float) -> Floats:
    return sections.run(train, relief_kn_m)[0]
