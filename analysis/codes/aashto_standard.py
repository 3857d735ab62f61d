"""AASHTO Standard Specifications, after Santos (2003), section 2.3, with exact conversions of the US units.

From memory: the H trucks, the lane loads of the classes below 20, and the two lanes of a roadway of 6.1 to 7.3 m.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis.codes.base import DesignLoad, Status
from analysis.codes.lanes import Lanes, whole_lanes
from analysis.codes.layout import Layout
from analysis.girder import Girder
from analysis.loading import Floats, Scope, Sites, Train
from analysis.vehicle import Vehicle

GAUGE_M = 1.83
LANE_M = 3.66
LOAD_WIDTH_M = 3.05
PRESENCE = (1.0, 1.0, 0.9, 0.75)
REAR_SPACINGS_M = (4.27, 6.7, 9.14)
# HS20's lane load, and its knife-edge load for moments and for shears.
LANE_KN_M = 9.34
MOMENT_KNIFE_KN = 80.0
SHEAR_KNIFE_KN = 116.0
MILITARY = Vehicle((106.8, 106.8), (1.22,), GAUGE_M)
# Over a pier a second knife-edge load stands in another span. Two loads further apart than a span is long cannot
# share it, so each of these spacings serves the spans between itself and the one before.
KNIFE_SPACINGS_M = (0.0, *(round(8 * 1.2**step, 1) for step in range(16)))


def design_lanes(roadway_m: float) -> Lanes:
    if 2 * LOAD_WIDTH_M <= roadway_m < 2 * LANE_M:
        return Lanes(2, roadway_m / 2, LOAD_WIDTH_M, GAUGE_M)
    return Lanes(whole_lanes(roadway_m, LANE_M), LANE_M, LOAD_WIDTH_M, GAUGE_M)


@dataclass(frozen=True, kw_only=True, eq=False)
class StandardLoad(DesignLoad):
    """The truck or the lane load, never both."""

    lane_scale: float  # of HS20's
    standard: str = "AASHTO Standard"
    footway_kn_m2: float = 4.07
    dead_factor: float = 1.3
    live_factor: float = 1.3 * 1.67
    status: Status = Status.PARTLY_RECALLED
    uses_wheel_fractions: bool = True

    @property
    def trucks(self) -> tuple[Train, ...]:
        """The class's vehicles, with an HS truck at each of its rear spacings."""
        truck, *others = self.vehicles
        variants = [truck]
        if len(truck.spacings_m) == 2:
            variants = [Vehicle(truck.axle_loads_kn, (truck.spacings_m[0], rear_m)) for rear_m in REAR_SPACINGS_M]
        return tuple(Train.of(vehicle) for vehicle in (*variants, *others))

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        lanes = design_lanes(girder.roadway_m)
        centres_m, factor = lanes.worst(girder, PRESENCE)
        tracks = lanes.tracks(centres_m, factor)
        knives = lanes.tracks(centres_m, factor * self.lane_scale)
        strips = lanes.strips(girder, centres_m, factor * self.lane_scale * LANE_KN_M)

        def lane_load(train: Train, scope: Scope, spans_m: tuple[float, float] = (0.0, np.inf)) -> Layout:
            return Layout("lane", train, knives, strips, self.footway_kn_m2, scope, span_range_m=spans_m)

        return (
            *(Layout("truck", train, tracks, (), self.footway_kn_m2) for train in self.trucks),
            lane_load(Train((MOMENT_KNIFE_KN,), (0.0,)), Scope.MOMENTS),
            lane_load(Train((SHEAR_KNIFE_KN,), (0.0,)), Scope.FORCES),
            *(
                lane_load(Train((MOMENT_KNIFE_KN,) * 2, (0.0, spans_m[1])), Scope.PIER_HOGGING, spans_m)
                for spans_m in pairwise(KNIFE_SPACINGS_M)
            ),
        )

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        """I = 15.24 / (L + 38.1), at most 0.3, which a cantilever always takes."""
        return 1 + np.where(sites.on_cantilever, 0.3, np.minimum(15.24 / (sites.span_m + 38.1), 0.3))

    def footway_factor(self, sites: Sites, footway_m: float) -> Floats:
        long_kn_m2 = np.clip((1.436 + 43.8 / sites.span_m) * (16.76 - footway_m) / 15.24, 0, 2.87)
        kn_m2 = np.select([sites.span_m <= 7.62, sites.span_m <= 30.5], [self.footway_kn_m2, 2.87], long_kn_m2)
        return kn_m2 / self.footway_kn_m2


_H20 = Vehicle((35.6, 142.3), (4.27,), GAUGE_M)
_HS20 = Vehicle((35.6, 142.3, 142.3), (4.27, 4.27), GAUGE_M)
# Only Interstate bridges were designed for the military load, so it belongs to classes of its own.
LOADS = (
    StandardLoad(name="H10", vehicles=(_H20.scaled(0.5),), lane_scale=0.5),
    StandardLoad(name="H15", vehicles=(Vehicle((26.7, 106.8), (4.27,), GAUGE_M),), lane_scale=0.75),
    StandardLoad(name="H20", vehicles=(_H20,), lane_scale=1.0),
    StandardLoad(name="HS15", vehicles=(_HS20.scaled(0.75),), lane_scale=0.75),
    StandardLoad(name="HS20", vehicles=(_HS20,), lane_scale=1.0),
    StandardLoad(name="HS20-MIL", vehicles=(_HS20, MILITARY), lane_scale=1.0),
    StandardLoad(name="HS25", vehicles=(_HS20.scaled(1.25),), lane_scale=1.25),
    StandardLoad(name="HS25-MIL", vehicles=(_HS20.scaled(1.25), MILITARY), lane_scale=1.25),
)
