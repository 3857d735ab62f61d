"""What the Brazilian standards share: one vehicle on a 3 × 6 m footprint, with a crowd around it."""

from dataclasses import dataclass

import numpy as np

from analysis.codes.base import DesignLoad
from analysis.deck.girder import Girder
from analysis.loading import Floats, LoadCase, Sites, Train
from analysis.vehicle import Vehicle

FOOTPRINT_WIDTH_M = 3.0
FOOTPRINT_OVERHANG_M = 1.5
KERB_CLEARANCE_M = 0.5
CLASS_12_VEHICLE = Vehicle((40, 80), (3.0,))


def three_axles(gross_kn: float) -> Vehicle:
    return Vehicle((gross_kn / 3,) * 3, (1.5, 1.5))


@dataclass(frozen=True, kw_only=True)
class BrazilianLoad(DesignLoad):
    lane_crowd_kn_m2: float  # ahead of and behind the vehicle
    side_crowd_kn_m2: float  # on the rest of the roadway
    footway_kn_m2: float = 3.0
    dead_factor: float = 1.35  # NBR 8681, normal combinations
    live_factor: float = 1.5

    def cases(self, girder: Girder) -> tuple[LoadCase, ...]:
        (vehicle,) = self.vehicles
        factor = self.permit_factor(girder)
        centre_m = girder.worst_centre_m(vehicle.gauge_m, KERB_CLEARANCE_M)
        lane_m = float(girder.strip_m(centre_m, FOOTPRINT_WIDTH_M))
        in_lane_kn_m = self.lane_crowd_kn_m2 * lane_m
        footprint_m = (-FOOTPRINT_OVERHANG_M, vehicle.wheelbase_m + FOOTPRINT_OVERHANG_M)
        case = LoadCase(
            name=self.name,
            train=Train(vehicle.axle_loads_kn, vehicle.offsets_m, (footprint_m,)),
            share=factor * float(girder.share(centre_m, vehicle.gauge_m)),
            lane_kn_m=factor * (in_lane_kn_m + self.side_crowd_kn_m2 * (girder.roadway_strip_m - lane_m)),
            cleared_kn_m=factor * in_lane_kn_m,
            footway_kn_m=self.footway_kn_m2 * girder.footway_strip_m,
        )
        return (case,)

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        """φ = 1.4 − 0.007 L, at least 1, where a cantilever counts twice its length."""
        return np.maximum(1.4 - 0.007 * np.where(sites.on_cantilever, 2 * sites.span_m, sites.span_m), 1.0)
