"""The girders under test, with the loads on each gathered by train so that a train is run once for all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analysis._kernels.girder_effects import CLEARED_LANE, FOOTWAY, SHARE
from analysis.codes import DesignLoad
from analysis.dead_load import DeadLoad
from analysis.deck import Girder
from analysis.deck.placement import PlacedGirder
from analysis.loading import Floats, LoadCase, Scope, Train
from analysis.rules import Rules
from analysis.traffic import OWN, Traffic, permit_cases
from analysis.vehicle import Vehicle


@dataclass(frozen=True, eq=False)
class GirderLoad:
    """One load case on every girder. `factors` has a row for each, of zeros where the girder lacks the case."""

    train: Train
    factors: Floats
    scope: Scope
    takes_impact: bool
    span_range_m: tuple[float, float]
    is_own: bool  # it is the permit vehicle, and grows with its weight
    relief_kn_m: float  # the lane load cleared for each unit of share


@dataclass(frozen=True, eq=False)
class Girders:
    """Some girders, of one deck or of many, with their dead loads and design loads."""

    girders: tuple[Girder, ...]
    dead_load: DeadLoad
    least_dead: Floats  # for each girder, the factor on `dead_load.intensity`
    most_dead: Floats
    widened_shares: Floats  # for each girder, the share of its deck's width that a widening added
    longest_spans_m: Floats
    shortest_spans_m: Floats
    code: DesignLoad
    design_loads: tuple[GirderLoad, ...]

    @classmethod
    def of(cls, placed: Sequence[PlacedGirder], dead_load: DeadLoad, code: DesignLoad) -> "Girders":
        girders = tuple(each.girder for each in placed)
        of_decks = np.array([dead_load.across(each.deck_width_m, each.least_width_m) for each in placed], dtype=float)
        dead_shares = np.array([girder.dead_share for girder in girders])
        widths_m = np.array([each.deck_width_m or each.least_width_m for each in placed])
        return cls(
            girders=girders,
            dead_load=dead_load,
            least_dead=of_decks[:, 0] * dead_shares,
            most_dead=of_decks[:, 1] * dead_shares,
            widened_shares=np.array([girder.widening_m for girder in girders]) / widths_m,
            longest_spans_m=np.array([each.longest_span_m for each in placed]),
            shortest_spans_m=np.array([each.shortest_span_m for each in placed]),
            code=code,
            design_loads=_design_loads(girders, code),
        )

    def __len__(self) -> int:
        return len(self.girders)

    def only(self, chosen: list[int]) -> "Girders":
        """The girders at these indices."""
        loads = [replace(load, factors=load.factors[chosen]) for load in self.design_loads]
        return replace(
            self,
            girders=tuple(self.girders[index] for index in chosen),
            least_dead=self.least_dead[chosen],
            most_dead=self.most_dead[chosen],
            widened_shares=self.widened_shares[chosen],
            longest_spans_m=self.longest_spans_m[chosen],
            shortest_spans_m=self.shortest_spans_m[chosen],
            design_loads=tuple(load for load in loads if load.factors.any()),
        )


# benchmarks.assessment, 3,000 bridges: saves about 1.5 s.
@lru_cache(maxsize=1024)
def permit_loads(
    girders: tuple[Girder, ...], code: DesignLoad, vehicle: Vehicle, rules: Rules, traffic: Traffic, length_m: float
) -> tuple[GirderLoad, ...]:
    """The permit vehicle, which comes first, and whatever travels beside it. `length_m` is what a convoy must fill."""
    if traffic.side_by_side:
        return _loads_of(girders, code, vehicle, rules, traffic, length_m)

    # Alone in its lane, a vehicle's share of each girder depends only on where its wheels are across the deck.
    axle = replace(vehicle, axle_loads_kn=(1.0,), spacings_m=(), front_overhang_m=None, rear_overhang_m=None)
    (of_axle,) = _loads_of(girders, code, axle, rules, traffic, 0.0)
    (own_case,) = permit_cases(girders[0], vehicle, rules, traffic, length_m)
    return (replace(of_axle, train=own_case.train),)


# An unknown deck has hundreds of girders, and most vehicles have the same gauge.
@lru_cache(maxsize=4096)
def _loads_of(
    girders: tuple[Girder, ...], code: DesignLoad, vehicle: Vehicle, rules: Rules, traffic: Traffic, length_m: float
) -> tuple[GirderLoad, ...]:
    loads = _gathered([permit_cases(girder, vehicle, rules, traffic, length_m) for girder in girders])
    for index, girder in enumerate(girders):
        if not traffic.crawl:
            for load in loads:
                load.factors[index] *= code.permit_factor(girder)
        # People on the footways stay, unless the bridge is cleared for the vehicle.
        if traffic.other_traffic and girder.footway_m:
            loads[0].factors[index, FOOTWAY] = code.footway_kn_m2 * girder.footway_strip_m
    return loads


# benchmarks.assessment, 3,000 bridges: saves about 0.4 s.
@lru_cache(maxsize=1 << 14)
def _design_loads(girders: tuple[Girder, ...], code: DesignLoad) -> tuple[GirderLoad, ...]:
    return _gathered([code.cases(girder.as_designed()) for girder in girders])


class _Alike(NamedTuple):
    """What the load cases of different girders must have in common to be run together."""

    train: Train
    scope: Scope
    takes_impact: bool
    span_range_m: tuple[float, float]
    is_own: bool
    repeat: int  # a girder may carry the same train twice, side by side


def _gathered(cases_by_girder: list[tuple[LoadCase, ...]]) -> tuple[GirderLoad, ...]:
    factors_of: dict[_Alike, Floats] = {}
    for girder, cases in enumerate(cases_by_girder):
        seen: Counter[Train] = Counter()
        for case in cases:
            is_own = case.name == OWN
            alike = _Alike(case.train, case.scope, case.takes_impact, case.span_range_m, is_own, seen[case.train])
            seen[case.train] += 1
            row = (case.share, case.lane_kn_m, case.cleared_kn_m, case.footway_kn_m, case.static_share)
            if alike not in factors_of:
                factors_of[alike] = np.zeros((len(cases_by_girder), len(row)))
            factors_of[alike][girder] = row

    return tuple(
        GirderLoad(
            train=alike.train,
            factors=factors,
            scope=alike.scope,
            takes_impact=alike.takes_impact,
            span_range_m=alike.span_range_m,
            is_own=alike.is_own,
            relief_kn_m=_relief_kn_m(factors),
        )
        for alike, factors in factors_of.items()
    )


def _relief_kn_m(factors: Floats) -> float:
    """The first loaded girder's. It only steers the train to its worst place, which hardly differs among girders."""
    for row in factors:
        if row[SHARE] > 1e-9:
            return float(row[CLEARED_LANE] / row[SHARE])
    return 0.0
