"""The room that the accompanying traffic leaves for a vehicle, at every section of a set of beams."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis._kernels.jit import kernel
from analysis._kernels.lines import REACTION
from analysis._kernels.slicing import Cells, Edges, slices
from analysis._kernels.sweep import AREA, KIND, MIRROR
from analysis._kernels.verdicts import CLEARED_LANE, FOOTWAY, LANE, SHARE, allowed
from analysis.formula.curves import Domain
from analysis.line_beam.effects import Bench
from analysis.line_beam.girder_loads import Girders
from analysis.line_beam.sections import Sections
from analysis.loading import Floats, Ints, Train
from analysis.rules import Rules
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

# The traffic that a footprint displaces, for each unit of the axles' share. A girder takes the step below its own.
RELIEFS_KN_M = np.array([0.0, 3, 6, 8, 9, *np.arange(10, 15.1, 0.25), 16, 18, 21, 30, 45])
_GAUGE_STEP_M = 0.2
_ONE_AXLE = Train((1.0,), (0.0,), ())


@dataclass(frozen=True, eq=False)
class Lines:
    """The influence lines of some sections, with a line for each sign."""

    sections: Sections

    def sliced(self, lines: Ints, most: int) -> tuple[Floats, Cells, Edges, Ints]:
        sections = self.sections
        return slices(sections.packed, sections.starts, sections.table, sections.x_m, lines, most)

    @cached_property
    def _levels(self) -> tuple[Floats, Cells]:
        return self.sliced(np.arange(2 * len(self.sections)), 0)[:2]

    @property
    def steps(self) -> Floats:
        return self._levels[0].reshape(-1, 2)

    @property
    def cells(self) -> Cells:
        return self._levels[1]

    @cached_property
    def areas(self) -> Floats:
        return np.ascontiguousarray(self.sections.run(_ONE_AXLE)[0][:, :, AREA])


@dataclass(frozen=True)
class Rooms:
    """What the bounds must stay within, for some lines and steps of relief."""

    source: Lines
    lines: Ints
    bins: Ints
    rooms: Floats
    roadways_m: Floats  # of the girder that leaves the least


def rooms(source: Lines, girders: Girders, rules: Rules, domain: Domain, margin: float, *, steel: bool) -> Rooms:
    """The comparison's own limits, under normal traffic, less the effect of that traffic."""
    sections = source.sections
    bench = Bench(sections, girders, rules, steel=steel)
    count = int(np.ceil((domain.max_gauge_m - domain.min_gauge_m) / _GAUGE_STEP_M - 1e-9)) + 1
    gauges_m = np.linspace(domain.min_gauge_m, domain.max_gauge_m, count).tolist()
    axles = [Vehicle((1.0,), gauge_m=gauge_m) for gauge_m in gauges_m]
    factors = np.stack([girders.permit_loads(axle, rules, Traffic(), 0.0)[0].factors for axle in axles], axis=1)
    least, which = _least_rooms(
        (bench.design, bench.floor, bench.unit_dead, girders.dead_factors),
        (factors, bench.weights, source.areas, source.steps),
        (sections.main_span_m, girders.longest_spans_m),
        sections.table,
        RELIEFS_KN_M,
        (float(rules.live_limit), float(rules.total_limit), float(margin)),
    )
    lines, bins = np.nonzero(np.isfinite(least))
    roadways_m = np.array([girder.roadway_m for girder in girders.girders])
    return Rooms(source, lines, bins, least[lines, bins], roadways_m[which[lines, bins]])


@kernel
def _least_rooms(
    baseline: tuple[Floats, Floats, Floats, Floats],
    permit: tuple[Floats, Floats, Floats, Floats],
    spans_m: tuple[Floats, Floats],
    table: Ints,
    reliefs_kn_m: Floats,
    limits: tuple[float, float, float],
) -> tuple[Floats, Ints]:
    """By line and step of relief, and which girder. Infinite where a lower relief leaves no more room."""
    designs, floor, unit_dead, dead_loads = baseline
    factors, weights, areas, steps = permit
    least = np.full((2 * len(table), len(reliefs_kn_m)), np.inf)
    which = np.zeros(least.shape, np.int64)
    for girder in range(len(designs)):
        reliefs = factors[girder, :, CLEARED_LANE] / np.maximum(factors[girder, :, SHARE], 1e-12)
        bins, for_ratio = np.zeros(len(reliefs), np.int64), -1.0
        for row in range(len(table)):
            if table[row, MIRROR] or spans_m[0][row] > spans_m[1][girder]:
                continue
            ratio = weights[1, row] / weights[0, row]
            if ratio != for_ratio:
                bins[:] = np.searchsorted(reliefs_kn_m, reliefs * ratio + 1e-9) - 1
                for_ratio = ratio
            for side in range(2):
                if steps[row, side] <= 0:
                    continue
                dead, design = unit_dead[row] * (1 - 2 * side) * dead_loads[girder, 0], designs[girder, row, side]
                limit = allowed(max(design, floor[girder, row, side]), max(dead, 0.0), limits[0], limits[1])
                if table[row, KIND] == REACTION and side:
                    limit = min(limit, max(max(-dead, allowed(design, 0.0, limits[0], limits[1])), 1e-3))
                limit, line = limit / (1 + limits[2]), 2 * row + side
                for gauge in range(len(bins)):
                    lanes = weights[1, row] * factors[girder, gauge, LANE]
                    lanes += weights[2, row] * factors[girder, gauge, FOOTWAY]
                    share = weights[0, row] * max(factors[girder, gauge, SHARE], 1e-12)
                    room = (limit - lanes * areas[row, side]) / (share * steps[row, side])
                    if not room >= least[line, bins[gauge]]:
                        least[line, bins[gauge]], which[line, bins[gauge]] = room if room == room else -1.0, girder
    for line in range(len(least)):
        lowest = np.inf
        for index in range(len(reliefs_kn_m)):
            room = least[line, index]
            least[line, index], lowest = room if room < lowest else np.inf, min(room, lowest)
    return least, which
