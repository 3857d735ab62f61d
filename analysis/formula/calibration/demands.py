"""What a formula must hold for: every beam and girder that the comparison would try on some records."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from analysis._kernels import lines, sweep
from analysis.beam import Beam
from analysis.comparison.family.girders import every_girder
from analysis.comparison.family.parts import KINDS, length_step
from analysis.comparison.family.search import Search
from analysis.formula.calibration.reserve import Lines, Rooms, rooms
from analysis.formula.curves import KNOTS_M, Domain
from analysis.incomplete.shapes import members
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.model import Plan
from analysis.line_beam.sections import FIFTHS, TENTHS, THIRDS, Sections
from analysis.rules import Rules

_ByStep = dict[int, Lines]  # by step of deck length
_TIP_STEP_M = 0.1


class Demands:
    """Keeps the sliced lines, which every class shares."""

    def __init__(self, rules: Rules, domain: Domain) -> None:
        self.rules, self.domain = rules, domain
        self._kept: dict[object, tuple[_ByStep, _ByStep]] = {}

    def of(self, planned: Plan, done: set[object], extra_margin: float = 0.0) -> Iterator[Rooms]:
        """The rooms of one record, without those that `done` says an earlier record of its class gave."""
        if planned.sections is not None:
            girders = planned.bench.girders if planned.bench else self._girders(planned)
            yield from self._rooms(Lines(planned.sections), girders, planned, planned.margin + extra_margin)
        if planned.search is not None:
            yield from self._searched(planned, planned.search, done, extra_margin)

    def _searched(self, planned: Plan, search: Search, done: set[object], extra_margin: float) -> Iterator[Rooms]:
        girders, (beams, tips) = self._girders(planned), self._members(search.family.span_range_m, search.kinds)
        # A bridge shorter than every member of its scheme is taken as the shortest of them.
        last = max(search.step, min(beams, default=0))
        for step in sorted(beams.keys() | tips.keys()):
            if step <= last and (key := (search.family, search.kinds, step)) not in done:
                done.add(key)
                for source in filter(None, (beams.get(step), tips.get(step))):
                    yield from self._rooms(source, girders, planned, search.family.margin + extra_margin)

    def _girders(self, planned: Plan) -> Girders:
        return every_girder(planned.deck, planned.dead_load, planned.code, self.rules)

    def _rooms(self, source: Lines, girders: Girders, planned: Plan, margin: float) -> Iterator[Rooms]:
        code, sites = planned.code, source.sections.sites
        alike = np.array_equal(code.impact(sites, steel=True), code.impact(sites, steel=False))
        for steel in (False, True) if planned.deck.system is None and not alike else (bool(planned.steel),):
            yield rooms(source, girders, self.rules, self.domain, margin, steel=steel)

    def _members(self, span_range_m: tuple[float, ...] | None, kinds: tuple[bool, ...]) -> tuple[_ByStep, _ByStep]:
        """The search's beams, and the roots of its cantilevers."""
        if (span_range_m, kinds) not in self._kept:
            beams = defaultdict(list)
            for step, shape, longest_m in members(self.rules.family, span_range_m):
                if kinds[KINDS.index((shape.kind, any(shape.cantilevers)))]:
                    beams[step].append(shape.beam(longest_m))
            self._kept[span_range_m, kinds] = (
                {step: Lines(Sections.of(own, TENTHS, THIRDS, FIFTHS, TENTHS)) for step, own in beams.items()},
                {step: _roots(own) for step, own in self._tips(span_range_m).items()} if kinds[-1] else {},
            )
        return self._kept[span_range_m, kinds]

    def _tips(self, span_range_m: tuple[float, ...] | None) -> dict[int, list[Beam]]:
        """The comparison tries a cantilever just long enough for each run of axles, so here is one for every length."""
        ranges, found = self.rules.family, defaultdict(list)
        least_m, most_m = span_range_m or (ranges.min_simple_span_m, ranges.max_span_m)
        longest_m = min(KNOTS_M[-1], ranges.max_cantilever_ratio * most_m)
        for run_m in np.arange(0, longest_m + 1e-6, _TIP_STEP_M).tolist():
            for tip_m in (run_m + 1e-4, run_m + _TIP_STEP_M - 1e-4):
                beam = Beam((max(tip_m / ranges.max_cantilever_ratio, least_m),), (tip_m, 0.0))
                found[length_step(beam.length_m - _TIP_STEP_M * (1 + 1 / ranges.max_cantilever_ratio))].append(beam)
        return found


def _roots(beams: list[Beam]) -> Lines:
    sections = Sections.of(beams, *[np.ones(1)] * 4)
    roots = (sections.table[:, sweep.KIND] == lines.SHEAR) & (sections.table[:, sweep.LEFT] == 0)
    return Lines(sections.take(np.flatnonzero(roots)))
