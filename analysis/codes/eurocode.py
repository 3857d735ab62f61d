"""Eurocode 1's load models 1, 2 and 4, after Santos (2003), section 2.6, with every adjustment factor at 1.

The loads include impact. From memory: a real vehicle's factor of 1.4 − L / 500, and model 4's 10 kN local load.
"""

from dataclasses import dataclass

import numpy as np

from analysis.codes.base import DesignLoad, Status
from analysis.codes.lanes import Lanes, whole_lanes
from analysis.codes.layout import Layout, Track, lane_strip, roadway_strip
from analysis.girder import Girder
from analysis.loading import Floats, Sites, Train
from analysis.vehicle import Vehicle

LANE_M = 3.0
GAUGE_M = 2.0
UNIT_TANDEM = Train((100.0, 100.0), (0.0, 1.2))


def notional_lanes(roadway_m: float) -> Lanes:
    if 5.4 <= roadway_m < 2 * LANE_M:
        return Lanes(2, roadway_m / 2, LANE_M, GAUGE_M)
    return Lanes(whole_lanes(roadway_m, LANE_M), LANE_M, LANE_M, GAUGE_M)


@dataclass(frozen=True, kw_only=True, eq=False)
class EurocodeLoad(DesignLoad):
    """Each of the vehicles alone, in the worst lane."""

    standard: str = "Eurocode 1"
    footway_kn_m2: float = 0.0
    dead_factor: float = 1.35
    live_factor: float = 1.5
    status: Status = Status.PARTLY_RECALLED

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        (centre_m,) = notional_lanes(girder.roadway_m).ranked(girder, (1.0,))
        return tuple(Layout(self.name, Train.of(vehicle), (Track(centre_m, GAUGE_M),)) for vehicle in self.vehicles)

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        return np.ones_like(sites.span_m)

    def permit_impact(self, sites: Sites, *, steel: bool) -> Floats:
        return np.maximum(1.4 - sites.span_m / 500, 1.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class TandemLoad(EurocodeLoad):
    """A tandem in each of the first lanes, and a uniform load that is heavier in lane 1."""

    axles_kn: tuple[float, ...]  # by lane
    first_lane_kn_m2: float = 9.0
    other_kn_m2: float = 2.5
    footway_kn_m2: float = 5.0

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        lanes = notional_lanes(girder.roadway_m)
        centres_m = lanes.ranked(girder, self.axles_kn)
        tracks = tuple(
            Track(centre_m, GAUGE_M, axle_kn / UNIT_TANDEM.axle_loads_kn[0])
            for centre_m, axle_kn in zip(centres_m, self.axles_kn, strict=False)
        )
        first = lane_strip(girder, centres_m[0], lanes.width_m, self.first_lane_kn_m2 - self.other_kn_m2)
        strips = (roadway_strip(girder, self.other_kn_m2), first)
        return (Layout(self.name, UNIT_TANDEM, tracks, strips, self.footway_kn_m2),)


@dataclass(frozen=True, kw_only=True, eq=False)
class CrowdLoad(EurocodeLoad):
    footway_kn_m2: float = 5.0

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        return (Layout(self.name, UNIT_TANDEM, (), (roadway_strip(girder, self.footway_kn_m2),), self.footway_kn_m2),)


def tandem(axle_kn: float) -> tuple[Vehicle, ...]:
    return (Vehicle((axle_kn, axle_kn), (1.2,)),)


LOADS = (
    TandemLoad(name="LM1", vehicles=tandem(300), axles_kn=(300, 200, 100)),
    EurocodeLoad(name="LM2", vehicles=(Vehicle((400,)),)),
    CrowdLoad(name="LM4", vehicles=(Vehicle((10,)),)),
)
