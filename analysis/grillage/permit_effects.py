"""A permit vehicle and its traffic on a grillage, at its worst along and across the deck."""

from dataclasses import dataclass

import numpy as np

from analysis.codes.layout import Track
from analysis.deck import Girder
from analysis.grillage import placing
from analysis.grillage.model import Grillage
from analysis.loading import Floats, Ints
from analysis.traffic import Traffic, permit_cases
from analysis.vehicle import Vehicle


@dataclass(frozen=True)
class Passage:
    """By line, section and sign: the worst effect, and where the vehicle stood for it."""

    effects: Floats
    front_axle_m: Floats
    direction: Floats
    centre_m: Floats
    impact: Floats  # by section


def cross(
    grillage: Grillage, vehicle: Vehicle, traffic: Traffic, scale: float = 1.0, rows: Ints | None = None
) -> Passage:
    """With the vehicle's axles multiplied by `scale`, and at only some sections if `rows` names them."""
    rules, code, roadway_m = grillage.rules, grillage.code, grillage.roadway_m
    deck = Girder("whole_deck", np.array([-roadway_m, roadway_m]) / 2, np.ones(2), 1.0, roadway_m)
    own, *beside = permit_cases(deck, vehicle, rules, traffic, grillage.sections.longest_deck_m)
    factor = 1.0 if traffic.crawl else code.permit_factor(deck)
    impact = code.permit_impact(grillage.sections.sites, steel=grillage.steel)
    impact = np.ones_like(impact) if traffic.crawl else impact
    lanes_kn_m2 = factor * traffic.other_traffic * np.array(traffic.lane_loads_kn_m2 or (rules.traffic_kn_m2,) * 3)
    own_kn_m2, next_kn_m2, rest_kn_m2 = lanes_kn_m2.tolist()

    centres_m = placing.centres_m(roadway_m, grillage.lines_m, vehicle.gauge_m, rules.kerb_clearance_m)
    centres_m = [0.0] if traffic.centre_line else centres_m
    layouts = [
        placing.vehicle_layout(
            own.train,
            Track(at_m, vehicle.gauge_m, factor * scale),
            roadway_m,
            rules,
            (own_kn_m2, rest_kn_m2),
            first=True,
        )
        for at_m in centres_m
    ]
    runs = grillage.run(layouts, impact, rows)
    if beside:
        gauge_m = (traffic.vehicle_beside or vehicle).gauge_m
        others_m = np.array(placing.centres_m(roadway_m, grillage.lines_m, gauge_m, rules.kerb_clearance_m))
        weight = factor * (1.0 if traffic.vehicle_beside else scale)
        layouts = [
            placing.vehicle_layout(
                beside[0].train, Track(at_m, gauge_m, weight), roadway_m, rules, (next_kn_m2, rest_kn_m2), first=False
            )
            for at_m in others_m.tolist()
        ]
        others = grillage.run(layouts, impact, rows)[:, 0]
        apart_m = max(rules.footprint_width_m, (vehicle.gauge_m + gauge_m) / 2 + 2 * rules.kerb_clearance_m)
        for run, at_m in zip(runs, centres_m, strict=True):
            # The nearest place that was tried may overlap a little, which only adds load.
            gaps_m = abs(others_m - at_m)
            run[0] += np.maximum(others[gaps_m > min(apart_m, gaps_m.max()) - placing.STEP_M].max(axis=0), 0)
    worst = runs[:, 0].argmax(axis=0)
    effects, front_axle_m, direction = np.take_along_axis(runs, worst[None, None], axis=0)[0]
    effects = np.maximum(effects, 0) + traffic.other_traffic * code.footway_kn_m2 * grillage.footways_m2
    return Passage(effects, front_axle_m, direction, np.array(centres_m)[worst], impact * factor)
