"""The Austroads Bridge Design Code of 1992, after Santos (2003), section 2.5.

From memory: the T44's gauge, and the HLP400's 250 kN an axle. Santos prints 230, but 16 axles make 400 t at 250.
The platforms' four wheel lines are assumed to be evenly spaced.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.codes.base import DesignLoad, Status
from analysis.codes.lanes import Lanes, whole_lanes
from analysis.codes.layout import Layout, Track
from analysis.girder import Girder
from analysis.loading import Floats, Scope, Sites, Train
from analysis.vehicle import Vehicle

PRESENCE = (1.0, 0.9, 0.8, 0.7, 0.6, 0.55)
T44 = Vehicle((48, 96, 96, 96, 96), (3.7, 1.2, 3.0, 1.2), 1.8)
T44_TRAINS = tuple(Train.of(Vehicle(T44.axle_loads_kn, (3.7, 1.2, gap_m, 1.2))) for gap_m in (3.0, 5.5, 8.0))
L44_KN_M = 12.5
L44_KNIFE = Train((150.0,), (0.0,))
L44_SPANS_M = (10.0, math.inf)
PLATFORM_IMPACT = 1.1
PLATFORM_DRIFT_M = 1.0
PLATFORM_TYRES_M = 0.5
PLATFORM_GAPS_M = (6.0, 10.5, 15.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class AustroadsLoad(DesignLoad):
    """Every bridge carries the T44 truck and the L44 lane load. A platform comes on top of those, not with them."""

    standard: str = "Austroads 1992"
    footway_kn_m2: float = 0.0  # pedestrians are never combined with traffic
    dead_factor: float = 1.2
    live_factor: float = 2.0
    status: Status = Status.PARTLY_RECALLED

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        lanes = Lanes(whole_lanes(girder.roadway_m, 3.1), width_m=3.0, load_width_m=3.0, gauge_m=T44.gauge_m)
        centres_m, factor = lanes.worst(girder, PRESENCE)
        tracks = lanes.tracks(centres_m, factor)
        strips = lanes.strips(girder, centres_m, factor * L44_KN_M)
        return (
            *(Layout("T44", train, tracks) for train in T44_TRAINS),
            Layout("L44", L44_KNIFE, tracks, strips, span_range_m=L44_SPANS_M),
            *(layout for platform in self.vehicles[1:] for layout in self._platform(platform, girder)),
        )

    def _platform(self, platform: Vehicle, girder: Girder) -> list[Layout]:
        """Near the centre line and alone, which is the least that the road authority may have asked for."""
        room_m = (girder.roadway_m - platform.gauge_m - PLATFORM_TYRES_M) / 2
        if room_m < 0:
            return []
        # The outer pair of wheel lines, and the inner one.
        gauges_m = (platform.gauge_m, platform.gauge_m / 3)
        centres_m = np.linspace(-1, 1, 9) * min(room_m, PLATFORM_DRIFT_M)
        shares = sum(girder.share(centres_m, gauge_m) for gauge_m in gauges_m)
        centre_m = float(centres_m[np.argmax(shares)])
        tracks = tuple(Track(centre_m, gauge_m, PLATFORM_IMPACT / 2) for gauge_m in gauges_m)
        # Over a pier, its two halves may stand apart.
        half_m = platform.spacings_m[:7]
        split = [Train.of(Vehicle(platform.axle_loads_kn, (*half_m, gap_m, *half_m))) for gap_m in PLATFORM_GAPS_M]
        return [
            Layout(self.name, Train.of(platform), tracks, takes_impact=False),
            *(Layout(self.name, train, tracks, scope=Scope.PIER_HOGGING, takes_impact=False) for train in split),
        ]

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        """The code's estimate by span. Its full rule goes by the bridge's natural frequency, which no record has."""
        return np.select([sites.span_m < 22.5, sites.span_m <= 60], [1.2, 1.3], 1.4)


def _heavy_load_platform(name: str, axle_kn: float, width_m: float) -> AustroadsLoad:
    platform = Vehicle((axle_kn,) * 16, (1.8,) * 15, width_m - PLATFORM_TYRES_M)
    return AustroadsLoad(name=name, vehicles=(T44, platform), live_factor=1.5)


LOADS = (
    AustroadsLoad(name="T44", vehicles=(T44,)),
    _heavy_load_platform("HLP320", 200, 3.6),
    _heavy_load_platform("HLP400", 250, 4.5),
)
