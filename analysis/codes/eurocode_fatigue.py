"""Eurocode 1's fatigue load models 1 to 4, after Santos (2003), section 2.6.5.

From memory: the spacings of model 3.
"""

from analysis.codes.eurocode import EurocodeLoad, TandemLoad, tandem
from analysis.vehicle import Vehicle

SPACINGS_M = ((4.5,), (4.2, 1.3), (3.2, 5.2, 1.3, 1.3), (3.4, 6.0, 1.8), (4.8, 3.6, 4.4, 1.3))
FREQUENT_KN = ((90, 190), (80, 140, 140), (90, 180, 120, 120, 120), (90, 190, 140, 140), (90, 180, 120, 110, 110))
STANDARD_KN = ((70, 130), (70, 120, 120), (70, 150, 90, 90, 90), (70, 140, 90, 90), (70, 130, 90, 80, 80))

LOADS = (
    TandemLoad(
        name="FLM1",
        vehicles=tandem(0.7 * 300),
        axles_kn=(0.7 * 300, 0.7 * 200, 0.7 * 100),
        first_lane_kn_m2=0.3 * 9.0,
        other_kn_m2=0.3 * 2.5,
        footway_kn_m2=0.0,
        dead_factor=1.0,
        live_factor=1.0,
    ),
    *(
        EurocodeLoad(name=name, vehicles=vehicles, dead_factor=1.0, live_factor=1.0)
        for name, vehicles in (
            ("FLM2", tuple(map(Vehicle, FREQUENT_KN, SPACINGS_M))),
            ("FLM3", (Vehicle((120,) * 4, (1.2, 6.0, 1.2)),)),
            ("FLM4", tuple(map(Vehicle, STANDARD_KN, SPACINGS_M))),
        )
    ),
)
