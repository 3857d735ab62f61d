"""What the Brazilian standards share: one vehicle on a 3 × 6 m footprint, with a crowd around it."""

from dataclasses import dataclass

import numpy as np

from analysis.codes.base import DesignLoad
from analysis.codes.layout import Layout, Track, lane_strip, strips_beside
from analysis.girder import Girder
from analysis.loading import Floats, Sites, Train
from analysis.vehicle import Vehicle

FOOTPRINT_WIDTH_M = 3.0
FOOTPRINT_OVERHANG_M = 1.5
KERB_CLEARANCE_M = 0.5
CLASS_12_VEHICLE = Vehicle((40, 80), (3.0,))  # the spacing is from memory


def three_axles(gross_kn: float) -> Vehicle:
    return Vehicle((gross_kn / 3,) * 3, (1.5, 1.5))


@dataclass(frozen=True, kw_only=True, eq=False)
class BrazilianLoad(DesignLoad):
    lane_crowd_kn_m2: float  # ahead of and behind the vehicle
    side_crowd_kn_m2: float  # on the rest of the roadway
    footway_kn_m2: float = 3.0
    dead_factor: float = 1.35  # NBR 8681, normal combinations
    live_factor: float = 1.5

    @property
    def train(self) -> Train:
        (vehicle,) = self.vehicles
        footprint_m = (-FOOTPRINT_OVERHANG_M, vehicle.wheelbase_m + FOOTPRINT_OVERHANG_M)
        return Train(vehicle.axle_loads_kn, vehicle.offsets_m, (footprint_m,))

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        factor = self.permit_factor(girder)
        gauge_m = self.vehicles[0].gauge_m
        centre_m = girder.worst_centre_m(gauge_m, KERB_CLEARANCE_M)
        track = Track(centre_m, gauge_m, factor)
        lane = lane_strip(girder, centre_m, FOOTPRINT_WIDTH_M, factor * self.lane_crowd_kn_m2, cleared=True)
        beside = strips_beside(girder, lane, factor * self.side_crowd_kn_m2)
        sides = [strip for strip in beside if strip.end_m - strip.start_m > 1e-9]
        return (Layout(self.name, self.train, (track,), (lane, *sides), self.footway_kn_m2),)

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        """φ = 1.4 − 0.007 L, at least 1, where a cantilever counts twice its length."""
        length_m = np.where(sites.on_cantilever, 2 * sites.span_m, sites.span_m)
        return np.maximum(1.4 - 0.007 * length_m, 1.0)
