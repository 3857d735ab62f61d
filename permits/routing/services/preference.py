"""Which roads a truck keeps to, of those that it may use."""

from collections.abc import Iterable, Sequence

import numpy as np

from inventory.choices import Importance, OwnerKind
from inventory.network.graph import Graph
from inventory.network.legs import Leg
from inventory.network.search import Stop
from inventory.network.snapshot import Snapshot
from permits.engine.checks.restriction import bars_through_trips
from permits.engine.trips import Trip
from permits.engine.vouching import covers, is_approved

# How many km each km counts for. These are preferences: no verdict depends on them.
MAIN_ROAD = 0.75
MINOR_ROAD = 1.5
APPROVED_ROAD = 0.8
NO_THROUGH_ROAD = 20.0


def edge_weights(snapshot: Snapshot, trip: Trip) -> np.ndarray:
    """For each edge of the graph."""
    approvals = tuple(approval.number for approval in snapshot.ownership.approvals if covers(approval, trip))
    key = (edge_weights, trip.terms.presumed_consent, approvals)
    if (weights := snapshot.memo.get(key)) is None:
        graph = snapshot.network.graph
        weights = np.ones(len(graph.edges))
        whole_roads = snapshot.network.roads.whole_roads()
        owned = [stretch for road in whole_roads for stretch in snapshot.ownership.along(road)]
        importance = np.array([stretch.importance for stretch, _, _ in graph.edges], dtype=object)
        divided = _edges_of(graph, (leg for road in whole_roads for leg in snapshot.ownership.dual_carriageways(road)))
        # A road that has been handed to a town is one of its streets.
        streets = _edges_of(graph, (stretch.leg for stretch in owned if stretch.tenure.kind == OwnerKind.MUNICIPALITY))
        weights[divided | (importance == Importance.MAIN.value)] = MAIN_ROAD
        weights[streets | (importance == Importance.MINOR.value)] = MINOR_ROAD
        approved = _edges_of(graph, (stretch.leg for stretch in owned if is_approved(trip, stretch.tenure)))
        weights[approved] *= APPROVED_ROAD
        snapshot.memo[key] = weights
    return np.where(no_through_edges(snapshot, trip), NO_THROUGH_ROAD, weights)


def no_through_edges(snapshot: Snapshot, trip: Trip) -> np.ndarray:
    marked = [
        Leg(road, *sorted((restriction.km_from or 0.0, restriction.km_to or 0.0)))
        for road, restrictions in snapshot.restrictions.items()
        for restriction in restrictions
        if bars_through_trips(trip, restriction)
    ]
    # The mark holds under every number of a shared pavement.
    for leg in list(marked):
        for share in snapshot.network.shares.get(leg.road, ()):
            low_km, high_km = max(share.low_km, leg.low_km), min(share.high_km, leg.high_km)
            if low_km < high_km:
                marked.append(Leg(share.other.road, share.other_km(low_km), share.other_km(high_km)))
    return _edges_of(snapshot.network.graph, marked)


def away_from_stops(graph: Graph, no_through: np.ndarray, stops: Sequence[Stop]) -> np.ndarray:
    """The marked edges, without those that lead to a stop over marked edges alone."""
    barred = no_through.copy()
    waiting = [spot.edge for stop in stops for spot in stop]
    while waiting:
        edge = waiting.pop()
        if barred[edge]:
            barred[edge] = False
            for arc in (2 * edge, 2 * edge + 1):
                waiting += [other // 2 for other in (*graph.after(arc), *graph.before(arc))]
    return barred


def _edges_of(graph: Graph, legs: Iterable[Leg]) -> np.ndarray:
    marked = np.zeros(len(graph.edges), dtype=bool)
    for leg in legs:
        marked[graph.edges_within(leg.road, leg.low_km, leg.high_km)] = True
    return marked
