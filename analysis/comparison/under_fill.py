"""The comparison for a buried structure.

Fill spreads each wheel over a length that grows with its depth. The axles' pressures then overlap, and a roof of 2 m
feels the whole of a long vehicle. The design vehicle is short, so it gains from the spread and a long one does not.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.codes import DesignLoad, design_load
from analysis.comparison import acceptance
from analysis.errors import InputError
from analysis.girder import Girder
from analysis.incomplete import margins
from analysis.incomplete.decks import lane_changes_m
from analysis.loading import Floats, LoadCase, Scope, Sites
from analysis.results import Outcome
from analysis.rules import DEFAULT_RULES, Rules
from analysis.structure import Structure
from analysis.traffic import NORMAL_TRAFFIC, Traffic, permit_cases
from analysis.vehicle import Vehicle

FILL_KN_M3 = 18.0
# Tyres and the roof itself spread a wheel this far to each side, with no fill at all.
_LEAST_REACH_M = 1.0
_DEPTH_STEP_M = 0.5
# The loaded lengths that are tried, as shares of the structure's.
_LENGTH_SHARES = (0.02, 0.25, 0.5, 0.75, 1.0)
_LONGEST_M = 30.0
_POSITION_STEP_M = 0.1


@dataclass(frozen=True)
class FillComparison:
    """The governing case. Pressures are the mean on the loaded length of the roof, without impact."""

    outcome: Outcome  # pass or review: the model is too rough to fail a structure
    depth_m: float
    loaded_m: float
    permit_kn_m2: float
    design_kn_m2: float
    live_ratio: float
    total_ratio: float
    max_scale: float | None  # as in `Comparison`


@dataclass(frozen=True)
class _Roof:
    """A loaded length of roof under one depth of fill and one width of road."""

    depth_m: float
    loaded_m: float
    reach_m: float  # how far to each side of a wheel its pressure reaches
    across: Girder  # the pressure for each kN/m along the road, by where it stands across it


@dataclass(frozen=True)
class _Pressure:
    """Of one load case, by its position along the road."""

    of_axles: Floats
    of_the_rest: Floats

    def greatest(self, scale: float = 1.0) -> float:
        return float((scale * self.of_axles + self.of_the_rest).max())


def compare_under_fill(
    structure: Structure,
    vehicle: Vehicle,
    rules: Rules = DEFAULT_RULES,
    traffic: Traffic = NORMAL_TRAFFIC,
    *,
    reference: DesignLoad | None = None,
    whole_length_m: float | None = None,
) -> FillComparison:
    """At the recorded depth, or else at every depth that gets built. Fill damps impact, so a crawl earns nothing.

    A `reference` load takes the design load's place. `whole_length_m` is that of the bridge of which the structure is
    one unit: fill carries a load across their joints.
    """
    if structure.design_class is None:
        raise InputError("The comparison needs a design class.")
    code = reference or design_load(structure.design_class, structure.design_year)
    own_m = buried_length_m(structure)
    lengths_m = frozenset(min(length_m, _LONGEST_M) for length_m in (own_m, whole_length_m or own_m))
    return _compare(code, structure.fill_depth_m, lengths_m, structure.roadway_width_m, vehicle, rules, traffic)


def buried_length_m(structure: Structure) -> float:
    """As recorded, or else the longest that is tried."""
    deck_m = sum(structure.spans_m) + sum(structure.cantilevers_m or ()) if structure.spans_m else 0.0
    return max(structure.length_m or 0.0, deck_m) or _LONGEST_M


# A road has many culverts of one size.
@lru_cache(maxsize=1024)
def _compare(
    code: DesignLoad,
    depth_m: float | None,
    lengths_m: frozenset[float],
    roadway_m: float | None,
    vehicle: Vehicle,
    rules: Rules,
    traffic: Traffic,
) -> FillComparison:
    depths_m = [depth_m]
    if depth_m is None:
        depths_m = [*np.arange(_DEPTH_STEP_M, rules.max_fill_depth_m, _DEPTH_STEP_M).tolist(), rules.max_fill_depth_m]
    roadways_m = _possible_roadways_m(code, rules) if roadway_m is None else (roadway_m,)
    margin = margins.scale_for(code, rules) * margins.BURIED_ROADWAY if roadway_m is None else 0.0
    found = [
        _on_roof(_roof(each_m, share * length_m, width_m, rules), code, vehicle, rules, traffic, margin)
        for each_m in depths_m
        if each_m is not None
        for length_m in sorted(lengths_m)
        for share in _LENGTH_SHARES
        for width_m in roadways_m
    ]
    return min(found, key=lambda each: (2.0 if each.max_scale is None else each.max_scale, -each.live_ratio))


def _possible_roadways_m(code: DesignLoad, rules: Rules) -> tuple[float, ...]:
    """The narrowest, the widest, and the widest with each number of lanes."""
    ranges = rules.family
    before_another_lane_m = lane_changes_m(code, ranges)[::2]
    return (ranges.min_roadway_m, *before_another_lane_m, ranges.max_roadway_m)


def _roof(depth_m: float, loaded_m: float, roadway_m: float, rules: Rules) -> _Roof:
    """A wheel's pressure falls off in a straight line each way, which is close to Boussinesq's bell."""
    reach_m = _LEAST_REACH_M + rules.fill_spread * depth_m
    edge_m = reach_m + roadway_m
    y_m = np.array([-edge_m, -reach_m, 0.0, reach_m, edge_m])
    shares = np.array([0.0, 0.0, 1 / reach_m, 0.0, 0.0])
    return _Roof(depth_m, loaded_m, reach_m, Girder("fill", y_m, shares, 0.0, roadway_m))


def _on_roof(
    roof: _Roof, code: DesignLoad, vehicle: Vehicle, rules: Rules, traffic: Traffic, margin: float
) -> FillComparison:
    design_cases = [case for case in code.cases(roof.across) if _applies(case, roof)]
    design = max(_pressure(case, roof).greatest() for case in design_cases)
    dead = FILL_KN_M3 * roof.depth_m
    allowed = float(acceptance.allowed_effect(design, dead, acceptance.thresholds(rules)))

    factor = _impact_beyond_the_design(code, roof) * (1 + margin)
    own, *beside = (_pressure(case, roof) for case in permit_cases(roof.across, vehicle, rules, traffic, _LONGEST_M))
    of_others = sum(pressure.greatest() for pressure in beside)
    permit = factor * (own.greatest() + of_others)

    passes = permit <= allowed
    max_scale = None
    if not passes:
        reserves = allowed / factor - of_others - own.of_the_rest
        is_felt = own.of_axles > 0
        max_scale = float((reserves[is_felt] / own.of_axles[is_felt]).min()) if reserves.min() > 0 else 0.0
    return FillComparison(
        outcome=Outcome.PASS if passes else Outcome.REVIEW,
        depth_m=roof.depth_m,
        loaded_m=roof.loaded_m,
        permit_kn_m2=permit,
        design_kn_m2=design,
        live_ratio=acceptance.live_ratio(permit, design),
        total_ratio=acceptance.total_ratio(permit, design, dead),
        max_scale=max_scale,
    )


def _applies(case: LoadCase, roof: _Roof) -> bool:
    shortest_m, longest_m = case.span_range_m
    return bool(case.scope & Scope.SAGGING) and shortest_m <= roof.loaded_m <= longest_m


def _impact_beyond_the_design(code: DesignLoad, roof: _Roof) -> float:
    """What a real vehicle takes where the code's loads have some impact in them already. Otherwise 1."""
    span_m = np.array([roof.loaded_m])
    sites = Sites(span_m, np.array([False]), np.array([np.inf]), span_m)
    ratio = code.permit_impact(sites, steel=False) / code.impact(sites, steel=False)
    return float(ratio[0]) * code.permit_factor(roof.across)


def _pressure(case: LoadCase, roof: _Roof) -> _Pressure:
    """With the middle of the loaded length at each step along the train, and under each of its axles."""
    offsets_m = np.array(case.train.offsets_m)
    beyond_m = roof.reach_m + roof.loaded_m
    steps_m = np.arange(-beyond_m, offsets_m[-1] + beyond_m, max(_POSITION_STEP_M, roof.reach_m / 40))
    middles_m = np.concatenate([steps_m, offsets_m])

    def mean_over_roof(at_m: Floats, power: int) -> Floats:
        from_middles_m = middles_m[:, None] - at_m
        half_m = roof.loaded_m / 2
        at_its_end = _integrated_spread(from_middles_m + half_m, roof.reach_m, power)
        at_its_start = _integrated_spread(from_middles_m - half_m, roof.reach_m, power)
        return (at_its_end - at_its_start) / roof.loaded_m

    of_axles = mean_over_roof(offsets_m, 2) @ np.array(case.train.axle_loads_kn)
    cleared = np.zeros(len(middles_m))
    for zone_m in case.train.clear_zones_m:
        from_start, from_end = mean_over_roof(np.array(zone_m), 3).T
        cleared += from_start - from_end
    of_the_rest = case.lane_kn_m + case.footway_kn_m - case.cleared_kn_m * cleared
    return _Pressure((case.share + case.static_share) * of_axles.round(12), of_the_rest)


def _integrated_spread(x_m: Floats, reach_m: float, power: int) -> Floats:
    """The triangle of unit area over ± `reach_m`: integrated once with a `power` of 2, and twice with 3."""
    before, middle, after = (np.maximum(x_m + shift_m, 0.0) ** power for shift_m in (reach_m, 0.0, -reach_m))
    return (before - 2 * middle + after) / (math.factorial(power) * reach_m**2)
