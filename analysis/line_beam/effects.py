"""Sections and girders with their design effects ready, on which any number of vehicles can be tried."""

import copy
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis._kernels import lines, sweep, verdicts
from analysis.codes import DesignLoad
from analysis.line_beam.girder_loads import Girders, Load
from analysis.line_beam.sections import Sections
from analysis.loading import Effect, Flags, Floats, Ints, Scope, Train
from analysis.results import Reading, Settled
from analysis.rules import Rules

# A shared run serves every relief within this factor of its own.
_RELIEF_STEP = 1.25


@dataclass(slots=True)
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
    """`shared` sections serve many bridges, and keep their runs. `kept` is those, and which of their rows are here."""

    __slots__ = ("design", "floor", "girders", "kept", "rules", "sections", "unit_dead", "unsettled", "weights")

    def __init__(
        self, sections: Sections, girders: Girders, rules: Rules, *, steel: bool | None, shared: bool = False
    ) -> None:
        """`steel` is None where the material is unknown."""
        self.sections, self.girders, self.rules = sections, girders, rules
        self.kept: tuple[Sections, Ints | None] | None = (sections, None) if shared else None
        self.unsettled: Flags | None = None
        code, sites = girders.code, sections.sites
        footways = code.footway_factor(sites, girders.girders[0].footway_m)
        impact = code.impact(sites, steel=bool(steel))
        self.weights = _weights(code, code.permit_impact(sites, steel=bool(steel)), footways)
        self.design = np.zeros((len(girders.girders), len(sections), 2))
        on_tips = (sites.on_cantilever & (sections.table[:, sweep.KIND] == lines.SHEAR)).nonzero()[0]
        near_tips = []
        for load in girders.design_loads:
            run, _ = self._run(load.train, load.relief_kn_m)
            weights = _weights(code, impact if load.takes_impact else 1.0, footways)
            if load.span_range_m != (0, math.inf):
                weights *= (load.span_range_m[0] <= sites.span_m) & (sites.span_m <= load.span_range_m[1])
            verdicts.keep_worse(self.design, run, sections.table, load.factors, weights, int(load.scope))
            if len(on_tips) and Scope.SHEAR in load.scope:
                near_tips.append((load, weights))
        area = run[:, 0, sweep.AREA] - run[:, 1, sweep.AREA]
        self.unit_dead = area * girders.dead_load.intensity(sections.main_span_m)
        self.floor = sections.floors(self.design, rules)
        for load, weights in near_tips:
            tips_m, spread_m, runs = sites.joint_distance_m, float(rules.wheel_spread_m), _heaviest_runs(load.train)
            verdicts.floor_near_tips(self.floor, on_tips, tips_m, spread_m, runs[0], runs[1], load.factors, weights)
        # Where steel takes less impact beside a joint, it has lower peaks there, and so lower floors elsewhere.
        if steel is None and not (alike := impact == code.impact(sites, steel=True)).all():
            of_steel = Bench(sections, girders, rules, steel=True, shared=shared).floor
            np.minimum(self.floor, of_steel, out=self.floor, where=alike[:, None])

    @property
    def nbytes(self) -> int:
        return self.design.nbytes + self.floor.nbytes + self.weights.nbytes + self.unit_dead.nbytes

    @property
    def impact(self) -> Floats:
        """On the permit vehicle."""
        return self.weights[0]

    def _run(self, train: Train, relief_kn_m: float) -> tuple[Floats, Floats | None]:
        if self.kept is None:
            return self.sections.run(train, relief_kn_m)
        if relief_kn_m > 0:
            relief_kn_m = 15.0 * _RELIEF_STEP ** round(math.log(relief_kn_m / 15.0, _RELIEF_STEP))
        whole, rows = self.kept
        run = whole.kept_run(train, relief_kn_m)
        return (run if rows is None else run.take(rows, axis=0)), None

    def _relief_kn_m(self, load: Load, crawl: bool, scale: float) -> float:
        """Lighter axles, or impact on them alone, change what a position's cleared lane load is worth."""
        heavier = 1.0 if crawl or self.girders.code.lane_takes_impact else float(self.impact.mean())
        return load.relief_kn_m / (heavier * (scale if load.is_own else 1.0))

    def effects(self, loads: tuple[Load, ...], crawl: bool, scale: float = 1.0) -> tuple[Floats, Floats | None]:
        """The permit effects in layers, with the vehicle's axles multiplied by `scale`; and their places."""
        weights = _weights(self.girders.code, 1.0, self.weights[2]) if crawl else self.weights
        permit, places = np.zeros((3, *self.design.shape)), []
        for load in loads:
            run, place = self._run(load.train, self._relief_kn_m(load, crawl, scale))
            places.append(place)
            verdicts.add_case(permit, run, load.factors, weights, load.is_own, scale)
        return permit, places[0]

    def trial(self, loads: tuple[Load, ...], crawl: bool, margin: float = 0.0, scale: float = 1.0) -> Trial:
        permit, places = self.effects(loads, crawl, scale)
        table, shape = self.sections.table, (verdicts.MEASURES, len(self.unit_dead))
        beams = table.item(-1, sweep.BEAM) - table.item(0, sweep.BEAM) + 1
        results = (np.zeros(shape), np.zeros(shape, np.int64), np.zeros((len(self.design), beams)))
        baseline = (self.design, self.floor, self.unit_dead, self.girders.dead_factors)
        spans_m = (self.sections.main_span_m, self.girders.longest_spans_m)
        limits = (float(self.rules.live_limit), float(self.rules.total_limit))
        judged = permit if self.unsettled is None else permit * self.unsettled
        verdicts.measure(results, judged, baseline, table, spans_m, limits, margin)
        return Trial(loads, crawl, permit[verdicts.EFFECT], places, *results)

    def part(self, rows: Ints, *, shared: bool = False) -> "Bench":
        """The same bench with only some sections. If `shared`, it reads the kept runs of the whole."""
        part = object.__new__(Bench)
        part.sections, part.girders, part.rules = self.sections.take(rows), self.girders, self.rules
        part.kept = (self.sections, rows) if shared else None
        part.design, part.floor = self.design.take(rows, axis=1), self.floor.take(rows, axis=1)
        part.weights, part.unit_dead = self.weights.take(rows, axis=1), self.unit_dead[rows]
        part.unsettled = None if self.unsettled is None else self.unsettled[rows]
        return part

    def without(self, settled: Iterable[Settled]) -> "Bench":
        """The same bench, judging only what other checks leave. Uplift always remains."""
        rest, stretches = copy.copy(self), list(settled)
        rest.unsettled = np.ones((len(self.sections), 2), dtype=np.bool_)
        for row, side in np.ndindex(len(self.sections), 2):
            effect, at, _ = self.sections.identify(row, side)
            rest.unsettled[row, side] = effect is Effect.UPLIFT or not any(
                stretch.span == at.support
                if effect is Effect.REACTION
                else stretch.span == at.span and stretch.start - 1e-6 <= at.fraction <= stretch.end + 1e-6
                for stretch in stretches
                if stretch.effect == effect
            )
        return rest

    def reading(self, trial: Trial, measure: int, row: int) -> Reading:
        index, side = divmod(trial.which.item(measure, row), 2)
        girder = self.girders.girders[index]
        permit, design = trial.effects.item(index, row, side), self.design.item(index, row, side)
        floored = max(design, self.floor.item(index, row, side))
        dead = max(0.0, self.unit_dead.item(row) * self.girders.dead_factors.item(index, 0) * (1 - 2 * side))
        if trial.places is None:
            relief_kn_m = self._relief_kn_m(trial.loads[0], trial.crawl, 1.0)
            place = self.sections.take(np.array([row])).run(trial.loads[0].train, relief_kn_m)[1][0, side].tolist()
        else:
            place = trial.places[row, side].tolist()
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
            impact=1.0 if trial.crawl else self.weights.item(0, row) * self.girders.code.permit_factor(girder),
            front_axle_m=place[0],
            direction=int(place[1]) or 1,
            method=girder.method,
            roadway_m=girder.roadway_m,
        )


def _weights(code: DesignLoad, impact: Floats | float, footways: Floats) -> Floats:
    weights = np.empty((3, len(footways)))
    weights[0], weights[1], weights[2] = impact, impact if code.lane_takes_impact else 1.0, footways
    return weights


@lru_cache(maxsize=256)
def _heaviest_runs(train: Train) -> tuple[Floats, Floats]:
    """Rising lengths, and the heaviest run of axles that fits in each."""
    first, last = np.triu_indices(len(train.offsets_m))
    offsets_m, sums_kn = np.array(train.offsets_m), np.concatenate([[0.0], np.cumsum(train.axle_loads_kn)])
    lengths_m = (offsets_m[last] - offsets_m[first]).round(9)
    order = np.argsort(lengths_m)
    return lengths_m[order], np.maximum.accumulate((sums_kn[last + 1] - sums_kn[first])[order])
