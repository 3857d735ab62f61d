"""NBR 7188:1984, after Santos (2003), table 2.2."""

from analysis.codes.base import Status
from analysis.codes.brazil import CLASS_12_VEHICLE, BrazilianLoad, three_axles

TB_45, TB_30, TB_12 = (
    BrazilianLoad(
        name=name,
        standard="NBR 7188:1984",
        vehicles=(vehicle,),
        lane_crowd_kn_m2=crowd,
        side_crowd_kn_m2=crowd,
        status=status,
    )
    for name, vehicle, crowd, status in (
        ("TB-45", three_axles(450), 5.0, Status.SECONDARY),
        ("TB-30", three_axles(300), 5.0, Status.SECONDARY),
        ("TB-12", CLASS_12_VEHICLE, 4.0, Status.PARTLY_RECALLED),
    )
)
