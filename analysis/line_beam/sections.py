"""The sections of one beam or of many, as a table that a train can be run over."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analysis._kernels import layout, lines, sweep
from analysis._kernels.packing import marks, packed_beams
from analysis.beam import SAME_POINT_M, Beam
from analysis.caching import sized_cache
from analysis.loading import Effect, Flags, Floats, Ints, Sites, Train
from analysis.results import Section

TENTHS = np.linspace(0, 1, 11)
FIFTHS = np.linspace(0, 1, 6)
THIRDS = np.linspace(0, 1, 4)
# Tenth points, and thirtieths where the moment peaks: a peak between two of those is missed by about 0.1 %.
TENTHS_AND_PEAKS = np.unique(np.concatenate([TENTHS, np.linspace(0.3, 0.7, 13)]).round(12))

# What each kind of row reads, on its positive and its negative side.
_EFFECTS = {
    lines.MOMENT: (Effect.SAGGING, Effect.HOGGING),
    lines.SHEAR: (Effect.SHEAR, Effect.SHEAR),
    lines.REACTION: (Effect.REACTION, Effect.UPLIFT),
}
# A cached envelope serves every relief near its own. Those that are cached rise in steps from the usual one.
_USUAL_RELIEF_KN_M = 15.0
_RELIEF_STEP = 1.25


@dataclass(frozen=True, eq=False, slots=True)
class Sections:
    """A row is one moment, shear or reaction of one beam. Rows are in the order of their beams."""

    beams: Sequence[Beam]
    packed: Floats  # the beams, as the kernels read them
    starts: Ints  # where each beam is in `packed`
    table: Ints  # by row, the columns that `_kernels.sweep` names
    measures: Floats  # for each of the lengths that `_kernels.layout` names, its value by row
    half_joints: Flags  # by beam: whether it has any

    @classmethod
    def of(
        cls,
        beams: Sequence[Beam],
        on_spans: Floats = TENTHS,
        on_arms: Floats = FIFTHS,
        on_cantilevers: Floats = TENTHS,
        near_peak: Floats = TENTHS_AND_PEAKS,
    ) -> "Sections":
        """At these fractions of each span, Gerber arm and cantilever. `near_peak` is for the moments in a span."""
        packed, starts = packed_beams(beams)
        fractions = (on_spans, near_peak, on_arms, on_cantilevers)
        stretches = sum(len(beam.spans_m) + len(beam.hinges_m) + 2 for beam in beams)
        most_rows = stretches * (1 + 2 * max(map(len, fractions)))
        table, measures = layout.layout(packed, starts, most_rows, fractions)
        return cls(beams, packed, starts, table, measures, np.array([beam.has_half_joints for beam in beams]))

    @classmethod
    def coarse(cls, beams: Sequence[Beam]) -> "Sections":
        """Fewer sections, for a family's members. Its margin covers what falls between them."""
        return cls.of(beams, on_spans=TENTHS, on_arms=THIRDS, on_cantilevers=FIFTHS, near_peak=TENTHS)

    @classmethod
    def cantilever_roots(cls, beams: Sequence[Beam]) -> "Sections":
        """Only the shear at the root of each beam's first cantilever."""
        end = np.ones(1)
        sections = cls.of(beams, on_spans=end, on_arms=end, on_cantilevers=end, near_peak=end)
        is_root = (sections.kinds == lines.SHEAR) & (sections.table[:, sweep.LEFT] == 0)
        return sections.take(np.flatnonzero(is_root))

    @classmethod
    def at(cls, beam: Beam, places: Sequence[tuple[float, int]]) -> "Sections":
        """Moments and then shears at each (position, supports to its left), and then every reaction."""
        rows = [(kind, x_m, left) for kind in (lines.MOMENT, lines.SHEAR) for x_m, left in places]
        rows += [(lines.REACTION, x_m, support) for support, x_m in enumerate(beam.supports_m)]

        table = np.zeros((len(rows), layout.COLUMNS), dtype=np.int32)
        measures = np.zeros((layout.MEASURES, len(rows)))
        supports_m = np.array(beam.supports_m)
        hinges_m = np.array(beam.hinges_m, dtype=np.float64)
        for row, (kind, x_m, left) in enumerate(rows):
            table[row, sweep.KIND] = kind
            table[row, sweep.LEFT] = left
            measures[layout.X, row] = x_m
            layout.describe(table, measures, row, beam.length_m, supports_m, hinges_m)

        packed, starts = packed_beams([beam])
        return cls([beam], packed, starts, table, measures, np.array([beam.has_half_joints]))

    def __len__(self) -> int:
        return len(self.table)

    @property
    def nbytes(self) -> int:
        """Roughly: the beams themselves take several times their packed size."""
        return self.table.nbytes + self.measures.nbytes + 6 * self.packed.nbytes

    @property
    def beam_indices(self) -> Ints:
        return self.table[:, sweep.BEAM]

    @property
    def kinds(self) -> Ints:
        """Whether each row is a moment, a shear or a reaction, as `_kernels.lines` numbers them."""
        return self.table[:, sweep.KIND]

    @property
    def bearings(self) -> Ints:
        """The rows that are reactions."""
        return (self.kinds == lines.REACTION).nonzero()[0]

    @property
    def x_m(self) -> Floats:
        return self.measures[layout.X]

    @property
    def longest_deck_m(self) -> float:
        return max(beam.length_m for beam in self.beams)

    @property
    def main_span_m(self) -> Floats:
        """Each section's span; on a cantilever, the span behind it."""
        return self.measures[layout.MAIN_SPAN]

    @property
    def joint_distance_m(self) -> Floats:
        return self.measures[layout.JOINT_DISTANCE]

    @property
    def sites(self) -> Sites:
        on_cantilever = self.measures[layout.ON_CANTILEVER] > 0
        return Sites(self.measures[layout.SPAN], on_cantilever, self.joint_distance_m, self.measures[layout.MEAN_SPAN])

    def greatest_of_spans(self, by_span: Sequence[float]) -> Floats:
        """By row, its span's value. A cantilever has that of the span behind it, and a pier the greater of its two."""
        # With one for the cantilever at each end.
        values = np.array([by_span[0], *by_span, by_span[-1]])
        left = self.table[:, sweep.LEFT]
        beyond = np.where(self.kinds == lines.REACTION, left + 1, left)
        return np.maximum(values[left], values[beyond])

    def take(self, rows: Ints) -> "Sections":
        """Some of the rows, in rising order."""
        table = self.table.take(rows, axis=0)
        layout.relink_mirrors(table, rows)
        return Sections(self.beams, self.packed, self.starts, table, self.measures.take(rows, axis=1), self.half_joints)

    def batches(self, most_rows: int) -> Iterator[Ints]:
        """The rows in runs of about so many, each of whole beams."""
        beams = self.beam_indices
        starts = np.unique(beams.searchsorted(beams[most_rows::most_rows]))
        yield from np.split(np.arange(len(self)), starts[starts > 0])

    def run(self, train: Train, relief_kn_m: float = 0.0) -> tuple[Floats, Floats]:
        """The train at its worst for every row and sign, where its clear zones remove `relief_kn_m` of lane load.

        Returns the envelope, with the columns that `_kernels.sweep` names, and the front axle's place and direction.
        """
        envelope = np.zeros((len(self), 2, 3))
        positions = np.zeros((len(self), 2, 2))
        sweep.sweep(
            envelope,
            positions,
            self.packed,
            self.starts,
            self.table,
            self.x_m,
            marks(train),
            train.skip_relieving_axles,
            relief_kn_m,
        )
        return envelope, positions

    def identify(self, row: int, side: int) -> tuple[Effect, Section, Beam]:
        """What a row and sign stand for."""
        beam = self.beams[self.table.item(row, sweep.BEAM)]
        kind = self.table.item(row, sweep.KIND)
        x_m = self.measures.item(layout.X, row)

        span = self.table.item(row, sweep.LEFT)
        if kind == lines.REACTION:
            span = max(span, 1)
        ends_m = (0.0, *beam.supports_m, beam.length_m)
        start_m, end_m = ends_m[span : span + 2]

        support = 0
        if abs(start_m - x_m) < SAME_POINT_M:
            support = span
        elif abs(end_m - x_m) < SAME_POINT_M:
            support = span + 1

        section = Section(
            x_m=round(x_m, 6),
            span=span,
            fraction=round((x_m - start_m) / (end_m - start_m), 6),
            support=support if 1 <= support <= len(beam.supports_m) else None,
            on_cantilever=span in (0, len(beam.supports_m)),
        )
        return _EFFECTS[kind][side], section, beam


@dataclass(frozen=True, eq=False, slots=True)
class SharedRows:
    """Some rows, or all, of sections that many bridges have in common. Their envelopes are cached."""

    whole: Sections
    rows: Ints | None = None

    def envelope(self, train: Train, relief_kn_m: float) -> Floats:
        """As the first result of `Sections.run`, with the train placed for the nearest step of relief."""
        if relief_kn_m > 0:
            steps = round(math.log(relief_kn_m / _USUAL_RELIEF_KN_M, _RELIEF_STEP))
            relief_kn_m = _USUAL_RELIEF_KN_M * _RELIEF_STEP**steps
        envelope = cached_envelopes(self.whole, train, relief_kn_m)
        return envelope if self.rows is None else envelope.take(self.rows, axis=0)


# benchmarks.assessment, 3,000 bridges: saves about 5 s.
@sized_cache
def cached_envelopes(sections: Sections, train: Train, relief_kn_m: float) -> Floats:
    envelope, _ = sections.run(train, relief_kn_m)
    return envelope
