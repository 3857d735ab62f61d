"""The comparison with a load rating: does the vehicle load the bridge more than the rating vehicle, times its factor?

A rating names its weakest member's factor, but not the member. So the vehicle must stay within it everywhere.

An AASHTO rating has its vehicle in every lane, and so already allows for the traffic alongside: one lane is compared
with one lane. Any other class is one arrangement over the whole deck, and meets the vehicle amid the policy's traffic.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from analysis.codes import DesignLoad, aashto_lrfd, aashto_standard, design_load
from analysis.codes.layout import Layout
from analysis.comparison.method import really_settled
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.comparison.one_lane import LANE_M, as_one_lane, on_gauge, one_lane_girder, with_no_allowance
from analysis.girder import Girder
from analysis.loading import Floats, Sites
from analysis.results import Comparison, Settled
from analysis.rules import Rules
from analysis.structure import Scheme, Structure
from analysis.traffic import Traffic
from analysis.vehicle import Vehicle

# From memory of AASHTO's Manual for Bridge Evaluation: on spans over 200 ft, and over the piers of continuous ones,
# 0.2 kip/ft stands for the trucks before and behind a permit vehicle.
LONG_SPAN_M = 60.0
OWN_LANE_KN_M = 2.92


@dataclass(frozen=True, kw_only=True, eq=False)
class RatedLoad(DesignLoad):
    """A class's load times a rating factor."""

    base: DesignLoad
    factor: float

    def layouts(self, girder: Girder) -> tuple[Layout, ...]:
        if not is_by_lane(self.base):
            return tuple(self._scaled(layout, self.factor) for layout in self.base.layouts(girder))
        # HL-93 raises a lone lane by a fifth. The rating may have come from two lanes, which get no such rise.
        lone_lane = aashto_lrfd.PRESENCE[0] if isinstance(self.base, aashto_lrfd.LrfdLoad) else 1.0
        return tuple(self._scaled(layout, self.factor / lone_lane) for layout in self.base.layouts(one_lane_girder()))

    def impact(self, sites: Sites, *, steel: bool) -> Floats:
        return self.base.impact(sites, steel=steel)

    def permit_impact(self, sites: Sites, *, steel: bool) -> Floats:
        return self.base.permit_impact(sites, steel=steel)

    def permit_factor(self, girder: Girder) -> float:
        return self.base.permit_factor(girder)

    def footway_factor(self, sites: Sites, footway_m: float) -> Floats:
        return self.base.footway_factor(sites, footway_m)

    @staticmethod
    def _scaled(layout: Layout, factor: float) -> Layout:
        return replace(
            layout,
            tracks=tuple(replace(track, factor=factor * track.factor) for track in layout.tracks),
            strips=tuple(replace(strip, kn_m2=factor * strip.kn_m2) for strip in layout.strips),
            # Not every rating applies its factor to the people on the footways.
            footway_kn_m2=min(factor, 1.0) * layout.footway_kn_m2,
        )


def is_by_lane(load: DesignLoad) -> bool:
    return isinstance(load, aashto_standard.StandardLoad | aashto_lrfd.LrfdLoad)


# Later caches know a load by its identity, so equal ratings must share one.
@lru_cache(maxsize=4096)
def rated_load(rating_vehicle: str, factor: float) -> RatedLoad:
    base = design_load(rating_vehicle)
    return RatedLoad(
        base=base,
        factor=factor,
        name=base.name,
        standard=base.standard,
        vehicles=tuple(vehicle.scaled(factor) for vehicle in base.vehicles),
        footway_kn_m2=base.footway_kn_m2,
        dead_factor=base.dead_factor,
        live_factor=base.live_factor,
        status=base.status,
        lane_takes_impact=base.lane_takes_impact,
    )


def compare_with_rating(
    structure: Structure,
    load: RatedLoad,
    vehicle: Vehicle,
    rules: Rules,
    traffic: Traffic,
    settled: Sequence[Settled] = (),
) -> Comparison:
    """As `analysis.compare`, with `load` in the design load's place. The record's own class plays no part.

    A rating has used up the bridge's reserve, so nothing is allowed over it.
    """
    settled = really_settled(structure, settled)
    return compare_line_beam(*as_rated(structure, load, vehicle, rules, traffic), settled, reference=load)


def as_rated(
    structure: Structure, load: RatedLoad, vehicle: Vehicle, rules: Rules, traffic: Traffic
) -> tuple[Structure, Vehicle, Rules, Traffic]:
    """The structure, vehicle, rules and traffic that a comparison with this rating takes."""
    rules = with_no_allowance(rules)
    # A rating is of the bridge as it stands, whatever it was built as.
    rated = replace(structure, design_class=load.name, design_roadway_width_m=None, year_built=None)
    if not is_by_lane(load.base):
        return rated, vehicle, rules, traffic

    in_own_lane = Traffic(
        other_traffic=traffic.other_traffic and feels_following_traffic(structure),
        centre_line=True,
        crawl=traffic.crawl,
        lane_loads_kn_m2=(OWN_LANE_KN_M / LANE_M, 0.0, 0.0),
    )
    vehicle = on_gauge(vehicle, aashto_standard.GAUGE_M)
    return as_one_lane(rated), vehicle, rules, in_own_lane


def feels_following_traffic(structure: Structure) -> bool:
    """Whether the record allows a long span, or a moment over a pier."""
    has_one_span = structure.spans_m is not None and len(structure.spans_m) == 1
    if structure.scheme is not Scheme.SIMPLE and not has_one_span:
        return True
    spans_m = structure.spans_m or structure.span_range_m
    longest_m = max(spans_m) if spans_m else structure.length_m
    return longest_m is None or longest_m > LONG_SPAN_M
