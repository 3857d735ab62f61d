"""NB-6/60, after Santos (2003), table 2.1. The full crowd stands only in the vehicle's own lane."""

from analysis.codes.base import Status
from analysis.codes.brazil import CLASS_12_VEHICLE, BrazilianLoad, three_axles

STANDARD = "NB-6/60"

TB_36 = BrazilianLoad(
    name="TB-36",
    standard=STANDARD,
    vehicles=(three_axles(360),),
    lane_crowd_kn_m2=5.0,
    side_crowd_kn_m2=3.0,
)
TB_24 = BrazilianLoad(
    name="TB-24",
    standard=STANDARD,
    vehicles=(three_axles(240),),
    lane_crowd_kn_m2=4.0,
    side_crowd_kn_m2=3.0,
)
TB_12 = BrazilianLoad(
    name="TB-12",
    standard=STANDARD,
    vehicles=(CLASS_12_VEHICLE,),
    lane_crowd_kn_m2=3.0,
    side_crowd_kn_m2=3.0,
    status=Status.PARTLY_RECALLED,
)
