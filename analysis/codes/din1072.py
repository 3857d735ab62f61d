"""DIN 1072, the parent of the Brazilian loads, after Santos (2003), section 5.3. Only the main lane takes impact.

From memory: the SLW 45, the impact factor, and the single safety factor of 1.75.
"""

from dataclasses import dataclass

import numpy as np

from analysis.codes.base import Status
from analysis.codes.brazil import FOOTPRINT_WIDTH_M, BrazilianLoad, three_axles
from analysis.codes.lanes import Lanes, whole_lanes
from analysis.codes.layout import Layout, Track, lane_strip, strips_beside
from analysis.girder import Girder
from analysis.loading import Floats, Sites

FOOTPRINT_M2 = 18.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Din1072Load(BrazilianLoad):
    side_vehicle_kn: float = 0.0  # abreast of the main one
    standard: str = "DIN 1072"
    lane_crowd_kn_m2: float = 5.0
    side_crowd_kn_m2: float = 3.0
    dead_factor: float = 1.75
    live_factor: float = 1.75
    status: Status = Status.PARTLY_RECALLED

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        (vehicle,) = self.vehicles
        # The crowd stays under the second vehicle, which is lightened by as much. That slightly under-reads.
        side_factor = (self.side_vehicle_kn - self.side_crowd_kn_m2 * FOOTPRINT_M2) / vehicle.gross_kn
        weights = (1.0, side_factor) if self.side_vehicle_kn else (1.0,)
        lanes = Lanes(whole_lanes(girder.roadway_m, 3.0), FOOTPRINT_WIDTH_M, FOOTPRINT_WIDTH_M, vehicle.gauge_m)
        main_m, *beside_m = lanes.ranked(girder, weights)
        tracks = (
            Track(main_m, vehicle.gauge_m),
            *(Track(centre_m, vehicle.gauge_m, side_factor, takes_impact=False) for centre_m in beside_m),
        )
        lane = lane_strip(girder, main_m, lanes.width_m, self.lane_crowd_kn_m2, cleared=True)
        sides = strips_beside(girder, lane, self.side_crowd_kn_m2, takes_impact=False)
        return (Layout(self.name, self.train, tracks, (lane, *sides), self.footway_kn_m2),)

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        return np.maximum(1.4 - 0.008 * sites.span_m, 1.0)


LOADS = (
    Din1072Load(name="DIN-30", vehicles=(three_axles(300),)),
    Din1072Load(name="DIN-45", vehicles=(three_axles(450),)),
    Din1072Load(name="DIN-60", vehicles=(three_axles(600),)),
    Din1072Load(name="DIN-30/30", vehicles=(three_axles(300),), side_vehicle_kn=300),
    Din1072Load(name="DIN-60/30", vehicles=(three_axles(600),), side_vehicle_kn=300),
)
