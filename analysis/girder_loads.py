"""The girders under test, with the loads on each gathered by train so that a train is run once for all."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis.codes import DesignLoad
from analysis.dead_load import DeadLoad
from analysis.deck import Girder
from analysis.loading import Floats, LoadCase, Scope, Train
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import OWN, Traffic, permit_cases
from analysis.vehicle import Vehicle

# A girder, its deck's recorded width, and the least width that deck can have.
Placed = tuple[Girder, float | None, float]
SHARE, LANE, CLEARED, FOOTWAY = range(4)


@dataclass(frozen=True, eq=False)
class Load:
    """One load case on every girder. `factors` has a row for each, of zeros where the girder lacks the case."""

    train: Train
    factors: Floats
    scope: Scope
    takes_impact: bool
    is_own: bool  # it is the permit vehicle, and grows with its weight
    relief_kn_m: float  # the lane load cleared for each unit of share

    def on(self, girders: Sequence[int]) -> "Load":
        return replace(self, factors=self.factors[list(girders)])


@dataclass(frozen=True, eq=False)
class Girders:
    girders: tuple[Girder, ...]
    dead_load: DeadLoad
    dead_factors: Floats  # the least and the greatest for each girder
    code: DesignLoad
    design_loads: tuple[Load, ...]

    @classmethod
    def of(cls, placed: Sequence[Placed], dead_load: DeadLoad, code: DesignLoad) -> "Girders":
        girders = tuple(girder for girder, _, _ in placed)
        dead = [[girder.dead_share * factor for factor in dead_load.across(*widths)] for girder, *widths in placed]  # type: ignore[arg-type]
        return cls(girders, dead_load, np.array(dead, dtype=np.float64), code, _design_loads(girders, code))

    def only(self, kept: Sequence[int]) -> "Girders":
        return replace(
            self,
            girders=tuple(self.girders[index] for index in kept),
            dead_factors=self.dead_factors[list(kept)],
            design_loads=tuple(load.on(kept) for load in self.design_loads if load.factors[list(kept)].any()),
        )

    def permit_loads(self, vehicle: Vehicle, rules: Rules, traffic: Traffic, length_m: float) -> tuple[Load, ...]:
        """People on the footways stay, unless the bridge is cleared for the vehicle."""
        length_m = 0.0 if traffic.convoy_gap_m is None else length_m
        loads = _gathered(permit_cases(girder, vehicle, rules, traffic, length_m) for girder in self.girders)
        for index, girder in enumerate(self.girders):
            if not traffic.crawl and (factor := self.code.permit_factor(girder)) != 1:
                for load in loads:
                    load.factors[index] *= factor
            if traffic.other_traffic and girder.footway_m:
                loads[0].factors[index, FOOTWAY] = self.code.footway_kn_m2 * girder.footway_strip_m
        return loads


def placed(structure: Structure, girders: Iterable[Girder]) -> list[Placed]:
    spread_m = ((structure.girders or 1) - 1) * (structure.girder_spacing_m or 0.0)
    return [
        (girder, structure.deck_width_m, max(girder.roadway_m + 2 * girder.footway_m, spread_m)) for girder in girders
    ]


@lru_cache(maxsize=1 << 14)
def _design_loads(girders: tuple[Girder, ...], code: DesignLoad) -> tuple[Load, ...]:
    return _gathered(_design_cases(girder, code) for girder in girders)


@lru_cache(maxsize=1 << 15)
def _design_cases(girder: Girder, code: DesignLoad) -> tuple[LoadCase, ...]:
    return code.cases(girder)


def _gathered(cases_by_girder: Iterable[tuple[LoadCase, ...]]) -> tuple[Load, ...]:
    cases = list(cases_by_girder)
    rows: dict[tuple[Train, Scope, bool, bool, int], list[tuple[float, float, float, float]]] = {}
    for index, own_cases in enumerate(cases):
        seen: Counter[Train] = Counter()
        for case in own_cases:
            key = (case.train, case.scope, case.takes_impact, case.name == OWN, seen[case.train])
            seen[case.train] += 1
            if (factors := rows.get(key)) is None:
                factors = rows[key] = [(0.0, 0.0, 0.0, 0.0)] * len(cases)
            factors[index] = (case.share, case.lane_kn_m, case.cleared_kn_m, case.footway_kn_m)
    return tuple(
        Load(key[0], np.array(factors, dtype=np.float64), *key[1:4], _relief_kn_m(factors))
        for key, factors in rows.items()
    )


def _relief_kn_m(factors: list[tuple[float, float, float, float]]) -> float:
    """The first girder's. It only steers the train to its worst place, which hardly differs among girders."""
    return next((row[CLEARED] / row[SHARE] for row in factors if row[SHARE] > 1e-9), 0.0)
