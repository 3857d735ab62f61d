"""A permit vehicle and its traffic on a grillage, at its worst along and across the deck."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.codes.layout import Track
from analysis.deck import Girder
from analysis.grillage import placing
from analysis.grillage.model import DIRECTION, EFFECT, FRONT_AXLE, Grillage
from analysis.loading import Floats, Ints, Train
from analysis.traffic import Traffic, own_reach_m, permit_cases
from analysis.vehicle import Vehicle

_IN_THE_MIDDLE_M = 0.01


@dataclass(frozen=True)
class GrillageEffects:
    """By line, section and sign: the worst effect with impact, and where the vehicle stood for it."""

    whole: Floats
    front_axle_m: Floats
    direction: Floats
    centre_m: Floats
    impact: Floats  # by section


def grillage_effects(
    grillage: Grillage, vehicle: Vehicle, traffic: Traffic, scale: float = 1.0, rows: Ints | None = None
) -> GrillageEffects:
    """With the vehicle's axles multiplied by `scale`, and at only some sections if `rows` names them."""
    rules = grillage.rules
    code = grillage.code
    roadway_m = grillage.roadway_m
    whole_deck = Girder("whole_deck", np.array([-roadway_m, roadway_m]) / 2, np.ones(2), 1.0, roadway_m)
    own_case, *cases_beside = permit_cases(whole_deck, vehicle, rules, traffic, grillage.sections.longest_deck_m)

    impact = np.ones(len(grillage.sections))
    factor = 1.0
    if not traffic.crawl:
        impact = code.permit_impact(grillage.sections.sites, steel=grillage.steel)
        factor = code.permit_factor(whole_deck)

    lane_loads_kn_m2 = traffic.lane_loads_kn_m2 or (rules.traffic_kn_m2,) * 3
    own_kn_m2, next_kn_m2, rest_kn_m2 = (factor * traffic.other_traffic * load for load in lane_loads_kn_m2)

    def run(train: Train, places: Sequence[tuple[Track, ...]], lane_kn_m2: float, *, first: bool) -> Floats:
        loads_kn_m2 = (lane_kn_m2, rest_kn_m2)
        layouts = [
            placing.vehicle_layout(train, tracks, roadway_m, rules, loads_kn_m2, first=first) for tracks in places
        ]
        return grillage.run(layouts, impact, rows)

    reach_m = own_reach_m(roadway_m, vehicle, rules, traffic)
    own_tracks = [
        _tracks(centre_m, wheels_m, factor * scale)
        for wheels_m in vehicle.wheel_patterns_m
        for centre_m in placing.centres_of_wheels_m(grillage.lines_m, wheels_m, reach_m)
    ]
    centres_m = [tracks[0].centre_m for tracks in own_tracks]
    runs = run(own_case.train, own_tracks, own_kn_m2, first=True)

    if cases_beside:
        gauge_m = (traffic.vehicle_beside or vehicle).gauge_m
        weight = factor * (1.0 if traffic.vehicle_beside else scale)
        centres_beside_m = placing.centres_m(roadway_m, grillage.lines_m, gauge_m, rules.kerb_clearance_m)
        tracks_beside = [(Track(centre_m, gauge_m, weight),) for centre_m in centres_beside_m]
        effects_beside = run(cases_beside[0].train, tracks_beside, next_kn_m2, first=False)[:, EFFECT]
        apart_m = max(rules.footprint_width_m, (vehicle.gauge_m + gauge_m) / 2 + 2 * rules.kerb_clearance_m)
        for own_run, centre_m in zip(runs, centres_m, strict=True):
            # The nearest place that was tried may overlap a little, which only adds load.
            gaps_m = abs(np.array(centres_beside_m) - centre_m)
            is_clear = gaps_m > min(apart_m, gaps_m.max()) - placing.STEP_M
            own_run[EFFECT] += np.maximum(effects_beside[is_clear].max(axis=0), 0)

    worst_centres = runs[:, EFFECT].argmax(axis=0)
    worst_run = np.take_along_axis(runs, worst_centres[None, None], axis=0)[0]
    of_footways = traffic.other_traffic * code.footway_kn_m2 * grillage.footways_m2
    return GrillageEffects(
        whole=np.maximum(worst_run[EFFECT], 0) + of_footways,
        front_axle_m=worst_run[FRONT_AXLE],
        direction=worst_run[DIRECTION],
        centre_m=np.array(centres_m)[worst_centres],
        impact=impact * factor,
    )


def _tracks(centre_m: float, wheels_m: tuple[float, ...], factor: float) -> tuple[Track, ...]:
    """An axle line as pairs of wheels around its centre. A wheel in the middle is half a pair."""
    return tuple(
        Track(centre_m, 2 * abs(wheel_m), factor * (2 if wheel_m > _IN_THE_MIDDLE_M else 1) / len(wheels_m))
        for wheel_m in wheels_m
        if wheel_m >= -_IN_THE_MIDDLE_M
    )
