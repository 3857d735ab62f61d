"""NBR 7188:1984, after Santos (2003), table 2.2."""

from analysis.codes.base import Status
from analysis.codes.brazil import CLASS_12_VEHICLE, BrazilianLoad, three_axles

STANDARD = "NBR 7188:1984"

TB_45 = BrazilianLoad(
    name="TB-45",
    standard=STANDARD,
    vehicles=(three_axles(450),),
    lane_crowd_kn_m2=5.0,
    side_crowd_kn_m2=5.0,
)
TB_30 = BrazilianLoad(
    name="TB-30",
    standard=STANDARD,
    vehicles=(three_axles(300),),
    lane_crowd_kn_m2=5.0,
    side_crowd_kn_m2=5.0,
)
TB_12 = BrazilianLoad(
    name="TB-12",
    standard=STANDARD,
    vehicles=(CLASS_12_VEHICLE,),
    lane_crowd_kn_m2=4.0,
    side_crowd_kn_m2=4.0,
    status=Status.PARTLY_RECALLED,
)
