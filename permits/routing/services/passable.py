"""The best route that a vehicle can pass. What fails is banned outright: no saving in distance buys it back."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from inventory.network.legs import Leg, joined
from inventory.network.search import Stop, shortest
from permits.gathering import pause
from permits.routing.services.obstacles import Judge, Level
from permits.routing.services.preference import away_from_stops


def best_route(judge: Judge, stops: Sequence[Stop], clear_within_km: float = math.inf) -> tuple[Leg, ...] | None:
    """The best that needs no review, if it is within that length, or else the best on which nothing fails."""
    return route_below(judge, stops, Level.REVIEW, clear_within_km) or route_below(judge, stops, Level.FAIL)


def route_below(
    judge: Judge, stops: Sequence[Stop], level: Level, within_km: float = math.inf
) -> tuple[Leg, ...] | None:
    """Search, ban a bad arc of the route found and search again: most of the network is never judged."""
    lets_by = partial(judge.lets_by, level=level)
    # Driving through a no through road needs a review.
    through = np.repeat(away_from_stops(judge.graph, judge.no_through, stops), 2) & (level == Level.REVIEW)
    while True:
        pause()
        banned = (judge.known_levels >= level) | through
        path = shortest(judge.graph, stops, banned, lets_by, within_km, judge.weights)
        if not path:
            return None
        whole_arcs = [(leg, arc) for leg, arc in path.pieces if arc is not None]
        if not judge.bars(whole_arcs, level):
            return joined(leg for leg, _arc in path.pieces)
