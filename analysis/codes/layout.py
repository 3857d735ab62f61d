"""Design traffic as it stands across the deck. A line beam reduces it to a load case; a grillage takes its wheels."""

import math
from dataclasses import dataclass

from analysis.girder import Girder
from analysis.loading import LoadCase, Scope, Train


@dataclass(frozen=True)
class Track:
    """Two wheel lines that carry the train, times a factor."""

    centre_m: float
    gauge_m: float
    factor: float = 1.0
    takes_impact: bool = True


@dataclass(frozen=True)
class Strip:
    """A uniform load between two lines along the deck, wherever it is adverse. Strips that overlap add up."""

    start_m: float
    end_m: float
    kn_m2: float
    cleared: bool = False  # left out within the train's clear zones
    takes_impact: bool = True


@dataclass(frozen=True)
class Layout:
    name: str
    train: Train
    tracks: tuple[Track, ...]
    strips: tuple[Strip, ...] = ()
    footway_kn_m2: float = 0.0
    scope: Scope = Scope.ALL
    takes_impact: bool = True
    span_range_m: tuple[float, float] = (0.0, math.inf)

    def on(self, girder: Girder) -> LoadCase:
        """As one girder feels it. Whatever takes no impact is kept apart, with the footways."""
        share = static_share = lane_kn_m = cleared_kn_m = 0.0
        static_kn_m = self.footway_kn_m2 * girder.footway_strip_m if girder.footway_m else 0.0
        for track in self.tracks:
            part = track.factor * float(girder.share(track.centre_m, track.gauge_m))
            if track.takes_impact:
                share += part
            else:
                static_share += part
        for strip in self.strips:
            kn_m = strip.kn_m2 * girder.width_m(strip.start_m, strip.end_m)
            if strip.takes_impact:
                lane_kn_m += kn_m
            else:
                static_kn_m += kn_m
            if strip.cleared:
                cleared_kn_m += kn_m
        return LoadCase(
            name=self.name,
            train=self.train,
            share=share,
            lane_kn_m=lane_kn_m,
            cleared_kn_m=cleared_kn_m,
            footway_kn_m=static_kn_m,
            scope=self.scope,
            takes_impact=self.takes_impact,
            static_share=static_share,
            span_range_m=self.span_range_m,
        )


def lane_strip(girder: Girder, centre_m: float, width_m: float, kn_m2: float, *, cleared: bool = False) -> Strip:
    """The part of a lane that lies on the roadway."""
    kerb_m = girder.roadway_m / 2
    start_m = max(centre_m - width_m / 2, -kerb_m)
    end_m = min(centre_m + width_m / 2, kerb_m)
    return Strip(start_m, end_m, kn_m2, cleared)


def strips_beside(girder: Girder, lane: Strip, kn_m2: float, *, takes_impact: bool = True) -> tuple[Strip, Strip]:
    """The rest of the roadway, on each side of a lane. Either may have no width."""
    kerb_m = girder.roadway_m / 2
    return (
        Strip(-kerb_m, lane.start_m, kn_m2, takes_impact=takes_impact),
        Strip(lane.end_m, kerb_m, kn_m2, takes_impact=takes_impact),
    )


def roadway_strip(girder: Girder, kn_m2: float) -> Strip:
    return Strip(-girder.roadway_m / 2, girder.roadway_m / 2, kn_m2)
