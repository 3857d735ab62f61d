"""From a trip in any of its forms to a decision. However the legs were found, the final check scans them afresh."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np

from analysis import InputError
from inventory.network.legs import Leg, joined, parse_route, reverse_route, route_length_km
from inventory.network.matching import match_track
from inventory.network.places import find_place, stop_at
from inventory.network.records import RouteProblem
from inventory.network.scan import known_leg
from inventory.network.search import Stop, shortest
from inventory.network.snapshot import Snapshot, current
from permits.engine import Decision, assess_stretch, worst
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import VehicleSpec
from permits.gathering import Records, check_trip
from permits.routing.services.cutoff import cut_off
from permits.routing.services.obstacles import Judge, Level, distinct, judge_of
from permits.routing.services.passable import best_route, route_below
from permits.routing.services.routed_trip import Plan, Waypoint
from permits.selectors import rulings_with

MAX_VIA_POINTS = 20
REVIEW_SLACK_KM = 50.0


def plan_trip(
    trip: Trip,
    *,
    route: str | Sequence[Leg] | None = None,
    origin: str | None = None,
    destination: str | None = None,
    via: Sequence[str] = (),
    track: np.ndarray | None = None,
    back: Trip | None = None,
) -> Plan:
    """Takes a route, or places, or a track of longitudes and latitudes. `back` is the return, with its own load."""
    by_places = origin is not None or destination is not None or bool(via)
    if (route is not None) + by_places + (track is not None) != 1:
        raise InputError("Give the trip in one way: a route by road and km, an origin and a destination, or a track.")
    if by_places:
        if origin is None or destination is None:
            raise InputError("A trip between places needs both an origin and a destination.")
        if len(via) > MAX_VIA_POINTS:
            raise InputError("A trip may have at most {most} via points.", most=MAX_VIA_POINTS)
        places = [origin, *via, destination]
        return replace(_between(trip, places), back=_between(back, places[::-1]) if back else None)
    problems: tuple[RouteProblem, ...] = ()
    if track is not None:
        match = match_track(current(), track)
        route, problems = match.legs, match.problems
    plan = _along(trip, parse_route(route) if isinstance(route, str) else route or (), problems)
    return replace(plan, back=_retraced(back, plan.legs, problems) if back else None)


def return_trip(
    trip: Trip, vehicle: VehicleSpec | None = None, gross_t: float | None = None, day: date | None = None
) -> Trip:
    """The way back is like the way out in whatever is not given."""
    terms = trip.terms
    if day is not None:
        if day < terms.start:
            raise InputError("The return cannot come before the outward trip.")
        terms = Terms(day, max(day, terms.end), terms.permit, terms.escorted, terms.presumed_class)
    back = Trip(vehicle or trip.vehicle, terms, trip.policy)
    return back if gross_t is None else back.with_gross_t(gross_t)


def detour(
    trip: Trip, legs: Sequence[Leg], *, only_if_clear: bool = False, records: Records | None = None
) -> tuple[Leg, ...] | None:
    """The best route between the same ends on which nothing fails, or `only_if_clear` nothing needs a review."""
    records = records or Records.now()
    if not (stops := ends_of(records.snapshot, legs)):
        return None
    # Nobody drives much further only to avoid a review, and looking for such a way judges thousands of bridges.
    judge = judge_of(records.snapshot, trip, records.rulings)
    clear_within_km = 2 * route_length_km(legs) + REVIEW_SLACK_KM
    if only_if_clear:
        return route_below(judge, stops, Level.REVIEW, clear_within_km) or None
    return best_route(judge, stops, clear_within_km) or None


def judge_for(snapshot: Snapshot, trip: Trip) -> Judge:
    return judge_of(snapshot, trip, rulings_with(snapshot))


def ends_of(snapshot: Snapshot, legs: Sequence[Leg]) -> list[Stop] | None:
    """The route's two ends, if they differ and roads connect them."""
    first, last = known_leg(snapshot, legs[0]), known_leg(snapshot, legs[-1])
    stops = [stop_at(snapshot.network, first.road, first.km_from), stop_at(snapshot.network, last.road, last.km_to)]
    path = shortest(snapshot.network.graph, stops) if all(stops) else None
    return stops if path and joined(leg for leg, _ in path.pieces) else None


def _along(trip: Trip, legs: Sequence[Leg], problems: Sequence[RouteProblem] = ()) -> Plan:
    plan = Plan(check_trip(trip, legs, tuple(problems)))
    if not _refused_by_the_road(plan.decision):
        return plan
    snapshot = current()
    if not (stops := ends_of(snapshot, plan.legs)):
        return plan
    judge = judge_for(snapshot, trip)
    if other := best_route(judge, stops):
        return replace(plan, detour=Plan(check_trip(trip, other)))
    found = cut_off(judge, stops)
    return replace(plan, cut_off=found if found.by else None)


def _refused_by_the_road(decision: Decision) -> bool:
    """Another route is no remedy for a vehicle that is refused on every road."""
    trip, scan = decision.inputs.trip, decision.inputs.scan
    return (
        any(assessment.effective == "fail" for assessment in decision.bridges)
        or any(worst(assess_stretch(trip, stretch)) == "fail" for stretch in scan.restrictions)
        or (decision.decision == "deny" and any(p.kind in ("planned", "wrong_way", "forbidden") for p in scan.problems))
    )


def _retraced(trip: Trip, legs: Sequence[Leg], problems: Sequence[RouteProblem]) -> Plan:
    """The same roads back, unless a one-way road or a forbidden turn rules that out."""
    plan = _along(trip, reverse_route(legs), problems[::-1])
    barred = any(problem.kind in ("wrong_way", "forbidden") for problem in plan.decision.inputs.scan.problems)
    if barred and (other := detour(trip, plan.legs)):
        return Plan(check_trip(trip, other))
    return plan


def _between(trip: Trip, texts: Sequence[str]) -> Plan:
    snapshot = current()
    places = [find_place(snapshot, text) for text in texts]
    network, graph = snapshot.network, snapshot.network.graph
    path = shortest(graph, [place.stop for place in places])
    if path is None:
        apart = (pair for pair in pairwise(places) if shortest(graph, [place.stop for place in pair]) is None)
        start, end = next(apart, (places[0], places[-1]))
        raise InputError(
            "No road on record leads from {origin} to {destination}.", origin=start.label, destination=end.label
        )
    direct = joined(leg for leg, _ in path.pieces)
    if not direct:
        raise InputError("The origin and the destination are the same point of the network.")
    # From here on each place is one spot: a ban must not move it to the overpass, or to the road next door.
    addresses = [graph.address(spot) for spot in path.spots]
    stops = [stop_at(network, *address) for address in addresses]
    waypoints = tuple(
        Waypoint(
            place.label, *address, round(place.point.distance(network.roads.point_at(*address))) if place.point else 0
        )
        for place, address in zip(places, addresses, strict=True)
    )
    judge = judge_for(snapshot, trip)
    legs = best_route(judge, stops)
    if not legs:
        found = cut_off(judge, stops)
        return Plan(check_trip(trip, direct), waypoints, cut_off=found if found.by else None)
    judge.prepare(direct)
    kept = {obstacle.identity for leg in legs for obstacle in judge.obstacles(leg)} if legs != direct else None
    met = [] if kept is None else [o for leg in direct for o in judge.obstacles(leg) if o.identity not in kept]
    # Where this route needs a review too, it was only the failures that it went round.
    avoided = distinct(obstacle for obstacle in met if not kept or obstacle.level == Level.FAIL)
    return Plan(check_trip(trip, legs), waypoints, direct if avoided else (), avoided)
