"""The Ontario Highway Bridge Design Code of 1991, after Santos (2003), section 2.4.

From memory: the truck's axles and gauge, and the load factors.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.codes.base import DesignLoad, Status
from analysis.codes.lanes import Lanes
from analysis.codes.layout import Layout
from analysis.girder import Girder
from analysis.loading import Floats, Sites, Train
from analysis.vehicle import Vehicle

PRESENCE = (1.0, 0.9, 0.8, 0.7, 0.6, 0.55)
TRUCK = Vehicle((60, 160, 160, 200, 160), (3.6, 1.2, 6.0, 7.2), 1.8)
TRAIN = Train(TRUCK.axle_loads_kn, TRUCK.offsets_m, skip_relieving_axles=True)
TANDEM = Train((160.0, 160.0), (0.0, 1.2))
HEAVIEST_AXLE = Train((200.0,), (0.0,))
LANE_KN_M = 10.0
LANE_TRUCK_SHARE = 0.7
# The dynamic allowance goes by the number of axles that act, and is less on the uniform load.
ONE_AXLE = 1.40
TWO_AXLES = 1.30
MORE_AXLES = 1.25
UNIFORM = 1.10
# Up to about these spans one axle, or two, of the design truck govern. A real vehicle takes the same allowance there.
ONE_AXLE_SPAN_M = 4.0
TWO_AXLE_SPAN_M = 12.0


def design_lanes(roadway_m: float) -> Lanes:
    """One lane up to 6 m, two up to 10 m, and one more for each 3.5 m, up to eight."""
    count = 1
    if roadway_m > 6:
        count = min(max(math.ceil((roadway_m - 3) / 3.5 - 1e-9), 2), 8)
    return Lanes(count, roadway_m / count, 3.0, TRUCK.gauge_m)


@dataclass(frozen=True, kw_only=True, eq=False)
class OntarioLoad(DesignLoad):
    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        lanes = design_lanes(girder.roadway_m)
        centres_m, factor = lanes.worst(girder, PRESENCE)
        uniform = lanes.strips(girder, centres_m, factor * LANE_KN_M * UNIFORM / MORE_AXLES)
        return tuple(
            Layout(name, train, lanes.tracks(centres_m, factor * scale), strips, self.footway_kn_m2)
            for name, train, scale, strips in (
                ("truck", TRAIN, 1.0, ()),
                ("tandem", TANDEM, TWO_AXLES / MORE_AXLES, ()),
                ("axle", HEAVIEST_AXLE, ONE_AXLE / MORE_AXLES, ()),
                ("lane", TRAIN, LANE_TRUCK_SHARE, uniform),
            )
        )

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        return np.full_like(sites.span_m, MORE_AXLES)

    def permit_impact(self, sites: Sites, *, steel: bool) -> Floats:
        short = [sites.span_m < ONE_AXLE_SPAN_M, sites.span_m < TWO_AXLE_SPAN_M]
        return np.select(short, [ONE_AXLE, TWO_AXLES], MORE_AXLES)

    def footway_factor(self, sites: Sites, footway_m: float) -> Floats:
        loaded_m2 = sites.span_m * footway_m
        kn_m2 = np.clip(6.2 - loaded_m2 / 25, 2.0, 5.0)
        return kn_m2 / 5.0


LOADS = (
    OntarioLoad(
        name="OHBDC",
        standard="OHBDC 1991",
        vehicles=(TRUCK,),
        footway_kn_m2=0.8 * 5.0,
        dead_factor=1.2,
        live_factor=1.4,
        status=Status.PARTLY_RECALLED,
    ),
)
