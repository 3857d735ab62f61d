"""The capacity that the accompanying traffic leaves for a vehicle, at every section of a set of beams."""

import math
from dataclasses import dataclass

import numpy as np

from analysis._kernels.reserves import least_reserves
from analysis._kernels.slicing import Cells, Edges, slices
from analysis._kernels.sweep import AREA, MIRROR
from analysis.comparison.limits import line_beam_limits
from analysis.formula.curves import Domain
from analysis.incomplete.allowances import NO_ALLOWANCES, Allowances
from analysis.line_beam.design_effects import design_effects
from analysis.line_beam.girder_loads import Girders, permit_loads
from analysis.line_beam.sections import Sections
from analysis.loading import Floats, Ints, Train
from analysis.rules import Rules
from analysis.traffic import NORMAL_TRAFFIC
from analysis.vehicle import Vehicle

# The traffic that a footprint displaces, for each unit of the axles' share. A girder takes the step below its own.
RELIEFS_KN_M = np.array([0.0, 3, 6, 8, 9, *np.arange(10, 15.1, 0.25), 16, 18, 21, 30, 45])
_GAUGE_STEP_M = 0.2
_ONE_AXLE = Train((1.0,), (0.0,), ())


class SlicedLines:
    """The influence lines of some sections, cut into horizontal slices. Line 2 × row + side is that row and sign."""

    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        thicknesses, self.cells, _, _ = self._sliced(np.arange(2 * len(sections)), 0)
        self.thicknesses = thicknesses.reshape(-1, 2)  # of a slice, by section and sign
        envelope, _ = sections.run(_ONE_AXLE)
        self.areas = np.ascontiguousarray(envelope[:, :, AREA])

    def edges(self, lines: Ints, most_slices: int) -> tuple[Edges, Ints]:
        """For each of these lines: where its first slices start and end, and how many it has."""
        _, _, edges_m, counts = self._sliced(lines, most_slices)
        return edges_m, counts

    def _sliced(self, lines: Ints, most_slices: int) -> tuple[Floats, Cells, Edges, Ints]:
        sections = self.sections
        return slices(sections.packed, sections.starts, sections.table, sections.x_m, lines, most_slices)


@dataclass(frozen=True)
class ReserveCapacity:
    """What a vehicle's effect must stay within. The arrays have an entry for each line and relief that can govern."""

    source: SlicedLines
    lines: Ints
    reliefs: Ints  # steps of RELIEFS_KN_M
    reserves: Floats  # in kN on each slice of the line
    roadways_m: Floats  # of the girder that leaves the least

    @property
    def is_used_up(self) -> bool:
        """Somewhere the traffic alone takes it all."""
        return bool(self.reserves.min(initial=1.0) <= 0)


def reserve_capacity(
    source: SlicedLines,
    girders: Girders,
    rules: Rules,
    domain: Domain,
    margin: float,
    *,
    steel: bool,
    allowances: Allowances = NO_ALLOWANCES,
) -> ReserveCapacity:
    """The comparison's own limits, under normal traffic, less the effect of that traffic."""
    sections = source.sections
    design = design_effects(sections, girders, rules, steel=steel)
    ceiling = line_beam_limits(design, any_weight=True, allowances=allowances).ceiling
    limits = ceiling / ((1 + margin) * (1 + allowances.recorded))

    is_first_of_mirrors = sections.table[:, MIRROR] == 0
    is_felt = source.thicknesses > 0
    counted = (design.applies & is_first_of_mirrors)[:, :, None] & is_felt
    factors = _factors_by_gauge(girders, rules, domain)
    least, least_girders = least_reserves(limits, counted, factors, design.permit_impacts, source.areas, RELIEFS_KN_M)

    # More relief only helps a vehicle, so a reserve matters only if it is less than those with less relief.
    least = least.reshape(-1, len(RELIEFS_KN_M))
    with_less_relief = np.full(least.shape, np.inf)
    with_less_relief[:, 1:] = np.minimum.accumulate(least[:, :-1], axis=1)
    lines, reliefs = np.nonzero(least < with_less_relief)

    roadways_m = np.array([girder.roadway_m for girder in girders.girders])
    return ReserveCapacity(
        source=source,
        lines=lines,
        reliefs=reliefs,
        reserves=least[lines, reliefs] / source.thicknesses.ravel()[lines],
        roadways_m=roadways_m[least_girders.reshape(least.shape)[lines, reliefs]],
    )


def _factors_by_gauge(girders: Girders, rules: Rules, domain: Domain) -> Floats:
    """By girder and gauge: its shares of an axle and of the traffic around it."""
    count = math.ceil((domain.max_gauge_m - domain.min_gauge_m) / _GAUGE_STEP_M - 1e-9) + 1
    factors = []
    for gauge_m in np.linspace(domain.min_gauge_m, domain.max_gauge_m, count).tolist():
        axle = Vehicle((1.0,), gauge_m=gauge_m)
        own_load = permit_loads(girders.girders, girders.code, axle, rules, NORMAL_TRAFFIC, 0.0)[0]
        factors.append(own_load.factors)
    return np.stack(factors, axis=1)
