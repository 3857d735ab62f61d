"""NBR 7188:2013 and 2024, from secondary sources. Impact is CIV × CNF × CIA."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.codes.brazil import BrazilianLoad, three_axles
from analysis.girder import Girder
from analysis.loading import Floats, Sites

LANE_WIDTH_M = 3.5
JOINT_ZONE_M = 5.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Nbr7188Load(BrazilianLoad):
    joint_impact_on_girders: bool

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        civ = np.where(sites.span_m < 10, 1.35, 1 + 1.06 * 20 / (sites.span_m + 50))
        near_joint = self.joint_impact_on_girders & (sites.joint_distance_m < JOINT_ZONE_M)
        return civ * np.where(near_joint, 1.15 if steel else 1.25, 1.0)

    def permit_factor(self, girder: Girder) -> float:
        """CNF, for the number of lanes."""
        return min(1.0, max(0.9, 1 - 0.05 * (girder.roadway_m // LANE_WIDTH_M - 2)))


TB_450, TB_240 = (
    Nbr7188Load(
        name=f"TB-{gross_kn}",
        standard="NBR 7188:2013",
        vehicles=(three_axles(gross_kn),),
        lane_crowd_kn_m2=crowd,
        side_crowd_kn_m2=crowd,
        joint_impact_on_girders=True,
    )
    for gross_kn, crowd in ((450, 5.0), (240, 4.0))
)
TB_450_2024, TB_240_2024 = (
    replace(load, standard="NBR 7188:2024", joint_impact_on_girders=False) for load in (TB_450, TB_240)
)
