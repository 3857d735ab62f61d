"""AASHTO LRFD's HL-93, after Santos (2003), section 2.3, in the code's own SI figures.

From memory: the footway load of 3.6 kN/m², which Santos converts as 5.17, and that it counts as a loaded lane.
"""

from dataclasses import dataclass

import numpy as np

from analysis.codes.aashto_standard import GAUGE_M, design_lanes
from analysis.codes.base import DesignLoad, Status
from analysis.codes.layout import Layout
from analysis.girder import Girder
from analysis.loading import Floats, Scope, Sites, Train
from analysis.vehicle import Vehicle

PRESENCE = (1.2, 1.0, 0.85, 0.65)
LANE_KN_M = 9.3
TRUCK = Vehicle((35, 145, 145), (4.3, 4.3), GAUGE_M)
TANDEM = Vehicle((110, 110), (1.2,), GAUGE_M)
TWO_TRUCK_FACTOR = 0.9
SINGLES = (
    *(Train(TRUCK.axle_loads_kn, (0.0, 4.3, 4.3 + rear_m), skip_relieving_axles=True) for rear_m in (4.3, 6.65, 9.0)),
    Train(TANDEM.axle_loads_kn, TANDEM.offsets_m, skip_relieving_axles=True),
)
PAIRS = tuple(
    Train(
        TRUCK.axle_loads_kn * 2,
        TRUCK.offsets_m + tuple(TRUCK.wheelbase_m + gap_m + offset_m for offset_m in TRUCK.offsets_m),
        skip_relieving_axles=True,
    )
    for gap_m in (15.0, 25.0, 40.0, 60.0, 90.0)
)


@dataclass(frozen=True, kw_only=True, eq=False)
class LrfdLoad(DesignLoad):
    """The truck or the tandem, with the lane load; over a pier, also 90 % of two trucks and of the lane load."""

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        layouts = _in_worst_lanes(girder, PRESENCE, 0.0)
        if girder.footway_m:
            # Loaded footways count as one more lane.
            layouts += _in_worst_lanes(girder, PRESENCE[1:], self.footway_kn_m2)
        return tuple(layouts)

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        return np.full_like(sites.span_m, 1.33)


def _in_worst_lanes(girder: Girder, presence: tuple[float, ...], footway_kn_m2: float) -> list[Layout]:
    """Every train, under these multiple-presence factors and with this load on the footways."""
    lanes = design_lanes(girder.roadway_m)
    centres_m, presence_factor = lanes.worst(girder, presence)
    layouts = []
    for name, trains, factor, scope in (
        ("one vehicle", SINGLES, presence_factor, Scope.ALL),
        ("two trucks", PAIRS, presence_factor * TWO_TRUCK_FACTOR, Scope.PIER_HOGGING | Scope.PIER_REACTION),
    ):
        tracks = lanes.tracks(centres_m, factor)
        strips = lanes.strips(girder, centres_m, factor * LANE_KN_M)
        layouts += [Layout(name, train, tracks, strips, presence_factor * footway_kn_m2, scope) for train in trains]
    return layouts


LOADS = (
    LrfdLoad(
        name="HL-93",
        standard="AASHTO LRFD",
        vehicles=(TRUCK, TANDEM),
        footway_kn_m2=3.6,
        dead_factor=1.25,
        live_factor=1.75,
        status=Status.PARTLY_RECALLED,
        lane_takes_impact=False,
    ),
)
