"""NBR 7188:2013 and 2024, from secondary sources. Impact is CIV × CNF × CIA."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.codes.brazil import BrazilianLoad, three_axles
from analysis.codes.layout import Layout, Track
from analysis.girder import Girder
from analysis.loading import Floats, Sites, Train
from analysis.vehicle import Vehicle

STANDARD = "NBR 7188:2013"
LANE_WIDTH_M = 3.5
JOINT_ZONE_M = 5.0
# Annex A of 2024. Its gauge was not found, so it takes the standard vehicle's.
_TRAILER_SPACINGS_M = (1.55,) * 15
SPECIAL_VEHICLE = Vehicle((160,) * 32, (*_TRAILER_SPACINGS_M, 15.0, *_TRAILER_SPACINGS_M))
# NBR 8681 factors a special load by 1.3 and not 1.5, so it buys that much less strength for a normal one.
SPECIAL_LIVE_FACTOR = 1.3


@dataclass(frozen=True, kw_only=True, eq=False)
class Nbr7188Load(BrazilianLoad):
    joint_impact_on_girders: bool

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        civ = np.where(sites.mean_span_m < 10, 1.35, 1 + 1.06 * 20 / (sites.mean_span_m + 50))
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


@dataclass(frozen=True, kw_only=True, eq=False)
class AnnexALoad(Nbr7188Load):
    """For a bridge that was also designed for the special vehicle: alone, on the centre line and without impact."""

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        track = Track(0.0, SPECIAL_VEHICLE.gauge_m, SPECIAL_LIVE_FACTOR / self.live_factor)
        special = Layout("Annex A", Train.of(SPECIAL_VEHICLE), (track,), takes_impact=False)
        return (*super().layouts(girder), special)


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
TB_450_ANNEX_A = AnnexALoad(
    name="TB-450-A",
    standard="NBR 7188:2024",
    vehicles=TB_450.vehicles,
    lane_crowd_kn_m2=5.0,
    side_crowd_kn_m2=5.0,
    joint_impact_on_girders=False,
)
