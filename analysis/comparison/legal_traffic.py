"""The comparison with the trucks that need no permit: does the vehicle add a peak that none of them gives?

It is of bare axles. Accompanying traffic and dead load would be the same on both sides, and would hide an excess.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analysis.codes import DesignLoad
from analysis.codes.layout import Layout, Track
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.comparison.one_lane import as_one_lane, on_gauge, with_no_allowance
from analysis.girder import STANDARD_GAUGE_M, Girder
from analysis.loading import Floats, Sites, Train
from analysis.results import Comparison
from analysis.rules import Rules
from analysis.structure import Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

_BARE_AXLES = Traffic(other_traffic=False, centre_line=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class LegalTraffic(DesignLoad):
    """Each of `vehicles` on its own. The worst one counts, section by section."""

    name: str = "legal traffic"
    standard: str = ""
    footway_kn_m2: float = 0.0
    dead_factor: float = 1.0
    live_factor: float = 1.0

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        return tuple(Layout("truck", Train.of(truck), (Track(0.0, STANDARD_GAUGE_M),)) for truck in self.vehicles)

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        return np.ones_like(sites.span_m)


# Later caches know a load by its identity, so equal fleets must share one.
@lru_cache(maxsize=16)
def _legal_traffic(trucks: tuple[Vehicle, ...]) -> LegalTraffic:
    return LegalTraffic(vehicles=trucks)


def compare_with_legal_traffic(
    structure: Structure, trucks: tuple[Vehicle, ...], vehicle: Vehicle, rules: Rules
) -> Comparison:
    """As `analysis.compare`, with the worst of `trucks` in the design load's place and a limit of 1.

    The policy's floors stay, since a small effect is no peak. There is no margin for what falls between a family's
    members: on a short span a legal axle group meets its like, at exactly 1.
    """
    rules = replace(with_no_allowance(rules), family=replace(rules.family, margin_scale=0.0))
    vehicle = on_gauge(vehicle, STANDARD_GAUGE_M)
    return compare_line_beam(as_one_lane(structure), vehicle, rules, _BARE_AXLES, reference=_legal_traffic(trucks))
