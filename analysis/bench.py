"""Sections and girders with their design effects ready, on which any number of vehicles can be tried."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.girder_loads import SHARE, Girders, Load
from analysis.kernels import lines, sweep, verdicts
from analysis.loading import Floats, Ints, Scope, Train
from analysis.results import Reading
from analysis.rules import Rules
from analysis.sections import Sections

_AXLES_ONLY = np.array([1.0, 0.0, 0.0, 0.0])
# A shared run serves every relief within this factor of its own.
_RELIEF_STEP = 1.25


@dataclass(frozen=True)
class Trial:
    """A vehicle on a bench. `worst` and `which` have a row for each measure of `kernels.verdicts`."""

    loads: tuple[Load, ...]
    crawl: bool
    effects: Floats  # by girder, section and sign
    places: Floats | None
    worst: Floats
    which: Ints
    of_beams: Floats


class Bench:
    """`shared` sections serve many bridges, and keep their runs."""

    __slots__ = ("design", "floor", "girders", "impact", "rules", "sections", "shared", "unit_dead")

    def __init__(self, sections: Sections, girders: Girders, rules: Rules, *, steel: bool, shared: bool = False):
        self.sections, self.girders, self.rules, self.shared = sections, girders, rules, shared
        code, sites = girders.code, sections.sites
        impact = np.ascontiguousarray(code.impact(sites, steel=steel), dtype=np.float64)
        self.impact = np.ascontiguousarray(code.permit_impact(sites, steel=steel), dtype=np.float64)
        self.design = np.zeros((len(girders.girders), len(sections), 2))
        for load in girders.design_loads:
            run, _ = self._run(load.train, load.relief_kn_m)
            impacts = self._impacts(impact, load.takes_impact)
            verdicts.combine(self.design, run, sections.table, load.factors, impacts, int(load.scope), False)
        area = run[:, 0, sweep.AREA] - run[:, 1, sweep.AREA]
        self.unit_dead = area * girders.dead_load.intensity(sections.main_span_m)
        self.floor = verdicts.floors(self.design, sections.table, rules.floor_share)
        if sites.on_cantilever.any():
            self._floor_cantilever_shear(np.flatnonzero(sites.on_cantilever), impact)

    def _floor_cantilever_shear(self, rows: Ints, impact: Floats) -> None:
        """Shear near a free tip only counts axles. A design axle whose tyres and their spread reach it counts too."""
        rows = rows[self.sections.table[rows, sweep.KIND] == lines.SHEAR]
        reach_m = self.sections.joint_distance_m[rows] + self.rules.wheel_spread_m
        for load in self.girders.design_loads:
            if load.scope & Scope.SHEAR:
                lengths_m, loads_kn = _heaviest_runs(load.train)
                axles_kn = loads_kn[np.searchsorted(lengths_m, reach_m, side="right") - 1]
                shear_kn = np.outer(load.factors[:, SHARE], axles_kn * (impact[rows] if load.takes_impact else 1.0))
                self.floor[:, rows] = np.maximum(self.floor[:, rows], shear_kn)

    def _run(self, train: Train, relief_kn_m: float) -> tuple[Floats, Floats | None]:
        if not self.shared:
            return self.sections.run(train, relief_kn_m)
        if relief_kn_m > 0:
            relief_kn_m = 15.0 * _RELIEF_STEP ** round(math.log(relief_kn_m / 15.0, _RELIEF_STEP))
        return self.sections.kept_run(train, relief_kn_m), None

    def _impacts(self, impact: Floats, applies: bool) -> tuple[Floats, Floats]:
        if applies and self.girders.code.lane_takes_impact:
            return impact, impact
        none = np.ones(len(impact))
        return impact if applies else none, none

    def _relief_kn_m(self, load: Load, crawl: bool, scale: float) -> float:
        """Lighter axles, or impact on them alone, change what a position's cleared lane load is worth."""
        heavier = 1.0 if crawl or self.girders.code.lane_takes_impact else float(self.impact.mean())
        return load.relief_kn_m / (heavier * (scale if load.is_own else 1.0))

    def trial(self, loads: tuple[Load, ...], crawl: bool, margin: float = 0.0, scale: float = 1.0) -> Trial:
        """The permit loads, with the vehicle's axles multiplied by `scale`."""
        table, impacts = self.sections.table, self._impacts(self.impact, not crawl)
        effects, of_axles = np.zeros(self.design.shape), np.zeros(self.design.shape)
        places = []
        for load in loads:
            run, place = self._run(load.train, self._relief_kn_m(load, crawl, scale))
            places.append(place)
            factors = load.factors if scale == 1 or not load.is_own else load.factors * (scale, 1.0, 1.0, 1.0)
            verdicts.combine(effects, run, table, factors, impacts, int(Scope.ALL), True)
            if load.is_own:
                verdicts.combine(of_axles, run, table, factors * _AXLES_ONLY, impacts, int(Scope.ALL), True)
        baseline = (self.design, self.floor, self.unit_dead, self.girders.dead_factors)
        limits = (float(self.rules.live_limit), float(self.rules.total_limit))
        measured = verdicts.measure((effects, of_axles), baseline, table, limits, margin)
        return Trial(loads, crawl, effects, places[0], *measured)

    def part(self, rows: Ints) -> "Bench":
        """The same bench with only some sections."""
        part = object.__new__(Bench)
        part.sections, part.girders, part.rules, part.shared = self.sections.take(rows), self.girders, self.rules, False
        part.design, part.floor = self.design.take(rows, axis=1), self.floor.take(rows, axis=1)
        part.impact, part.unit_dead = self.impact[rows], self.unit_dead[rows]
        return part

    def reading(self, trial: Trial, measure: int, row: int) -> Reading:
        index, side = divmod(int(trial.which[measure, row]), 2)
        girder = self.girders.girders[index]
        permit, design = float(trial.effects[index, row, side]), float(self.design[index, row, side])
        floored = max(design, float(self.floor[index, row]))
        dead = max(0.0, float(self.unit_dead[row] * self.girders.dead_factors[index, 0]) * (1 - 2 * side))
        if trial.places is None:
            relief_kn_m = self._relief_kn_m(trial.loads[0], trial.crawl, 1.0)
            place = self.sections.take(np.array([row])).run(trial.loads[0].train, relief_kn_m)[1][0, side]
        else:
            place = trial.places[row, side]
        effect, section, beam = self.sections.identify(row, side)
        return Reading(
            effect=effect,
            section=section,
            beam=beam,
            permit=permit,
            design=design,
            floored_design=floored,
            dead=dead,
            live_ratio=permit / floored,
            total_ratio=(permit + dead) / (floored + dead),
            impact=1.0 if trial.crawl else float(self.impact[row]) * self.girders.code.permit_factor(girder),
            front_axle_m=float(place[0]),
            direction=int(place[1]) or 1,
            method=girder.method,
            roadway_m=girder.roadway_m,
        )


@lru_cache(maxsize=256)
def _heaviest_runs(train: Train) -> tuple[Floats, Floats]:
    """Rising lengths, and the heaviest run of axles that fits in each."""
    first, last = np.triu_indices(len(train.offsets_m))
    offsets_m, sums_kn = np.array(train.offsets_m), np.concatenate([[0.0], np.cumsum(train.axle_loads_kn)])
    lengths_m = (offsets_m[last] - offsets_m[first]).round(9)
    order = np.argsort(lengths_m)
    return lengths_m[order], np.maximum.accumulate((sums_kn[last + 1] - sums_kn[first])[order])
