"""NBR 7188:2013 and 2024, from secondary sources. Impact is CIV × CNF × CIA."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.codes.brazil import BrazilianLoad, three_axles
from analysis.girder import Girder
from analysis.loading import Floats, Sites

STANDARD = "NBR 7188:2013"
LANE_WIDTH_M = 3.5
JOINT_ZONE_M = 5.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Nbr7188Load(BrazilianLoad):
    joint_impact_on_girders: bool

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        civ = np.where(sites.span_m < 10, 1.35, 1 + 1.06 * 20 / (sites.span_m + 50))
        near_joint = self.joint_impact_on_girders & (sites.joint_distance_m < JOINT_ZONE_M)
        cia = np.where(near_joint, 1.15 if steel else 1.25, 1.0)
        return civ * cia

    def permit_factor(self, girder: Girder) -> float:
        return lanes_factor(girder.roadway_m)


def lanes_factor(roadway_m: float) -> float:
    """CNF, for the number of lanes."""
    lanes = roadway_m // LANE_WIDTH_M
    cnf = 1 - 0.05 * (lanes - 2)
    return min(max(cnf, 0.9), 1.0)


TB_450 = Nbr7188Load(
    name="TB-450",
    standard=STANDARD,
    vehicles=(three_axles(450),),
    lane_crowd_kn_m2=5.0,
    side_crowd_kn_m2=5.0,
    joint_impact_on_girders=True,
)
TB_240 = Nbr7188Load(
    name="TB-240",
    standard=STANDARD,
    vehicles=(three_axles(240),),
    lane_crowd_kn_m2=4.0,
    side_crowd_kn_m2=4.0,
    joint_impact_on_girders=True,
)
TB_450_2024 = replace(TB_450, standard="NBR 7188:2024", joint_impact_on_girders=False)
TB_240_2024 = replace(TB_240, standard="NBR 7188:2024", joint_impact_on_girders=False)
