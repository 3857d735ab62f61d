"""The girders under test, with the loads on each gathered by train so that a train is run once for all."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analysis._kernels.verdicts import CLEARED_LANE, FOOTWAY, SHARE
from analysis.codes import DesignLoad
from analysis.dead_load import DeadLoad
from analysis.deck import Girder, governing_girders
from analysis.loading import Floats, LoadCase, Scope, Train
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import OWN, Traffic, permit_cases
from analysis.vehicle import Vehicle

_CLOSE_GIRDERS_M = 2.0
_Factors = tuple[float, float, float, float, float]


class Placed(NamedTuple):
    """A girder in its deck."""

    girder: Girder
    deck_width_m: float | None
    least_width_m: float
    longest_span_m: float  # how a deck shares a load depends on the span: on longer ones this girder does not apply


@dataclass(frozen=True, eq=False)
class Load:
    """One load case on every girder. `factors` has a row for each, of zeros where the girder lacks the case."""

    train: Train
    factors: Floats
    scope: Scope
    takes_impact: bool
    span_range_m: tuple[float, float]
    is_own: bool  # it is the permit vehicle, and grows with its weight
    relief_kn_m: float  # the lane load cleared for each unit of share

    def on(self, girders: Sequence[int]) -> "Load":
        return replace(self, factors=self.factors[list(girders)])


@dataclass(frozen=True, eq=False)
class Girders:
    girders: tuple[Girder, ...]
    dead_load: DeadLoad
    dead_factors: Floats  # the least and the greatest for each girder
    longest_spans_m: Floats
    code: DesignLoad
    design_loads: tuple[Load, ...]

    @classmethod
    def of(cls, placed: Sequence[Placed], dead_load: DeadLoad, code: DesignLoad) -> "Girders":
        girders = tuple(each.girder for each in placed)
        across = np.array(
            [dead_load.across(each.deck_width_m, each.least_width_m) for each in placed], dtype=np.float64
        )
        dead = across * [[girder.dead_share] for girder in girders]
        return cls(
            girders,
            dead_load,
            dead,
            np.array([each.longest_span_m for each in placed]),
            code,
            _design_loads(girders, code),
        )

    def only(self, kept: Sequence[int]) -> "Girders":
        return replace(
            self,
            girders=tuple(self.girders[index] for index in kept),
            dead_factors=self.dead_factors[list(kept)],
            longest_spans_m=self.longest_spans_m[list(kept)],
            design_loads=tuple(load.on(kept) for load in self.design_loads if load.factors[list(kept)].any()),
        )

    def permit_loads(self, vehicle: Vehicle, rules: Rules, traffic: Traffic, length_m: float) -> tuple[Load, ...]:
        return _permit_loads(self.girders, self.code, vehicle, rules, traffic, length_m)


@lru_cache(maxsize=4096)
def _permit_loads(
    girders: tuple[Girder, ...], code: DesignLoad, vehicle: Vehicle, rules: Rules, traffic: Traffic, length_m: float
) -> tuple[Load, ...]:
    """People on the footways stay, unless the bridge is cleared for the vehicle."""
    loads = _gathered(permit_cases(girder, vehicle, rules, traffic, length_m) for girder in girders)
    for index, girder in enumerate(girders):
        if not traffic.crawl and (factor := code.permit_factor(girder)) != 1:
            for load in loads:
                load.factors[index] *= factor
        if traffic.other_traffic and girder.footway_m:
            loads[0].factors[index, FOOTWAY] = code.footway_kn_m2 * girder.footway_strip_m
    return loads


def placed(
    structure: Structure, spans_m: Sequence[float], *, sampled: bool = False, for_ratios: bool = True
) -> list[Placed]:
    """A known deck's girders on each of these spans, longest first. `sampled` spans stand for those up to the next."""
    falling_m = sorted(set(spans_m), reverse=True)
    limits_m = [math.inf, *(falling_m[:-1] if sampled else falling_m[1:])]
    close = (structure.girder_spacing_m or math.inf) < _CLOSE_GIRDERS_M
    longest_m: dict[Girder, float] = {}
    for span_m, limit_m in zip(falling_m, limits_m, strict=True):
        girders = governing_girders(structure, span_m)
        for girder in _comparable(girders, close) if for_ratios else girders:
            longest_m.setdefault(girder, limit_m + 1e-6)
    spread_m = ((structure.girders or 1) - 1) * (structure.girder_spacing_m or 0.0)
    return [
        Placed(girder, structure.deck_width_m, max(girder.roadway_m + 2 * girder.footway_m, spread_m), limit_m)
        for girder, limit_m in longest_m.items()
    ]


@lru_cache(maxsize=1 << 14)
def _comparable(girders: tuple[Girder, ...], close: bool) -> tuple[Girder, ...]:
    """Leave out the girders to which the lever rule gives a wheel and next to none of the distributed load.

    No real deck does that. It bounds a girder's load, but says nothing of a ratio. It happens between close girders,
    and to a girder that the roadway hardly reaches.
    """
    levers = [girder for girder in girders if girder.method == "lever"]
    if len(girders) <= 2 and len(levers) == len(girders):
        return girders
    least = 0.8 * min(max((girder.standard_share for girder in levers), default=0.0), 0.7)
    least = math.inf if close and girders[0].method == "courbon" else least
    return tuple(girder for girder in girders if girder.method != "lever" or girder.standard_share >= least)


@lru_cache(maxsize=1 << 14)
def _design_loads(girders: tuple[Girder, ...], code: DesignLoad) -> tuple[Load, ...]:
    return _gathered(_design_cases(girder, code) for girder in girders)


@lru_cache(maxsize=1 << 15)
def _design_cases(girder: Girder, code: DesignLoad) -> tuple[LoadCase, ...]:
    return code.cases(girder)


def _gathered(cases_by_girder: Iterable[tuple[LoadCase, ...]]) -> tuple[Load, ...]:
    cases = list(cases_by_girder)
    rows: dict[tuple[Train, Scope, bool, tuple[float, float], bool, int], list[_Factors]] = {}
    for index, own_cases in enumerate(cases):
        seen: list[Train] = []
        for case in own_cases:
            key = (
                case.train,
                case.scope,
                case.takes_impact,
                case.span_range_m,
                case.name == OWN,
                seen.count(case.train),
            )
            seen.append(case.train)
            if (factors := rows.get(key)) is None:
                factors = rows[key] = [(0.0, 0.0, 0.0, 0.0, 0.0)] * len(cases)
            factors[index] = (case.share, case.lane_kn_m, case.cleared_kn_m, case.footway_kn_m, case.static_share)
    return tuple(
        Load(key[0], np.array(factors, dtype=np.float64), *key[1:5], _relief_kn_m(factors))
        for key, factors in rows.items()
    )


def _relief_kn_m(factors: list[_Factors]) -> float:
    """The first girder's. It only steers the train to its worst place, which hardly differs among girders."""
    return next((row[CLEARED_LANE] / row[SHARE] for row in factors if row[SHARE] > 1e-9), 0.0)
