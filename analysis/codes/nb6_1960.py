"""NB-6/60, after Santos (2003), table 2.1. The full crowd stands only in the vehicle's own lane."""

from analysis.codes.base import Status
from analysis.codes.brazil import CLASS_12_VEHICLE, BrazilianLoad, three_axles

TB_36, TB_24, TB_12 = (
    BrazilianLoad(
        name=name, standard="NB-6/60", vehicles=(vehicle,), lane_crowd_kn_m2=crowd, side_crowd_kn_m2=3.0, status=status
    )
    for name, vehicle, crowd, status in (
        ("TB-36", three_axles(360), 5.0, Status.SECONDARY),
        ("TB-24", three_axles(240), 4.0, Status.SECONDARY),
        ("TB-12", CLASS_12_VEHICLE, 3.0, Status.PARTLY_RECALLED),
    )
)
