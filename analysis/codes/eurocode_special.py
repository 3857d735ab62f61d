"""Eurocode 1's load model 3, the special vehicles, after Santos (2003), tables 2.16 and 2.17.

Each class is its vehicle alone, at a crawl. From memory: axles of 240 kN have three wheel lines and take two lanes.
"""

from dataclasses import dataclass

from analysis.codes.eurocode import GAUGE_M, LANE_M, EurocodeLoad
from analysis.codes.lanes import Lanes
from analysis.codes.layout import Layout, Track
from analysis.girder import Girder
from analysis.loading import Train
from analysis.vehicle import Vehicle

AXLE_SPACING_M = 1.5
GROUP_GAP_M = 12.0
WIDE_AXLE_KN = 240
WIDE_GAUGE_M = 3.0
# The groups of axle loads. Santos's two tables disagree on 3600/240 and 3600/200/200; these add up to the name.
GROUPS_KN: dict[str, tuple[tuple[int, ...], ...]] = {
    **{f"{count * 150}/150": ((150,) * count,) for count in (4, 6, 8, 10, 12)},
    **{f"{count * 200}/200": ((200,) * count,) for count in (6, 9, 12, 15, 18)},
    **{f"{count * 240}/240": ((240,) * count,) for count in (10, 15)},
    "1500/200": ((100,) + (200,) * 7,),
    "3000/240": ((120,) + (240,) * 12,),
    "2400/200/200": ((200,) * 6, (200,) * 6),
    "3000/200/200": ((200,) * 8, (200,) * 7),
    "3600/200/200": ((200,) * 9, (200,) * 9),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class WideVehicleLoad(EurocodeLoad):
    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        (centre_m,) = Lanes(1, 2 * LANE_M, 2 * LANE_M, WIDE_GAUGE_M).ranked(girder, (1.0,))
        tracks = (Track(centre_m, WIDE_GAUGE_M, 2 / 3), Track(centre_m, 0.0, 1 / 3))
        return (Layout(self.name, Train.of(self.vehicles[0]), tracks),)


def _special(name: str, groups_kn: tuple[tuple[int, ...], ...]) -> EurocodeLoad:
    loads_kn: list[int] = []
    spacings_m = []
    for group_kn in groups_kn:
        if loads_kn:
            spacings_m.append(GROUP_GAP_M)
        spacings_m += [AXLE_SPACING_M] * (len(group_kn) - 1)
        loads_kn += group_kn
    if WIDE_AXLE_KN in loads_kn:
        vehicle = Vehicle(tuple(loads_kn), tuple(spacings_m), WIDE_GAUGE_M)
        return WideVehicleLoad(name=f"LM3-{name}", vehicles=(vehicle,))
    vehicle = Vehicle(tuple(loads_kn), tuple(spacings_m), GAUGE_M)
    return EurocodeLoad(name=f"LM3-{name}", vehicles=(vehicle,))


# Those under 1000 kN come first.
LOADS = tuple(_special(name, GROUPS_KN[name]) for name in sorted(GROUPS_KN, key=lambda name: (len(name) > 7, name)))
