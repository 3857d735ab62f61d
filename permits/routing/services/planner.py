"""From a trip in any of its forms to a decision. However the legs were found, the final check scans them afresh."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from analysis import InputError
from inventory.network.legs import Leg, joined, parse_route, reverse_route, route_length_km
from inventory.network.matching import match_track
from inventory.network.places import find_place, stop_at
from inventory.network.records import RouteProblem
from inventory.network.scan import known_leg
from inventory.network.search import Path, Stop, shortest
from inventory.network.snapshot import Snapshot, current
from permits.engine import Decision, assess_stretch, worst
from permits.engine.checks.restriction import close_the_day, closure_of, days_of, encounters, takes_some_time
from permits.engine.findings import Finding
from permits.engine.trips import Trip
from permits.engine.vehicles import VehicleSpec
from permits.gathering import Records, check_trip
from permits.routing.services.cutoff import CutOff, cut_off
from permits.routing.services.obstacles import Judge, Level, Obstacle, distinct, judge_of
from permits.routing.services.passable import best_route, route_below
from permits.routing.services.routed_trip import RoutedTrip, Waypoint
from permits.routing.services.sections import Section, sections_of
from permits.selectors import rulings_with

MAX_VIA_POINTS = 20
REVIEW_SLACK_KM = 50.0
_NOTICED_KM = 0.1  # a route is said to be longer than the shortest from this much


def plan_trip(
    trip: Trip,
    *,
    route: str | Sequence[Leg] | None = None,
    origin: str | None = None,
    destination: str | None = None,
    via: Sequence[str] = (),
    track: np.ndarray | None = None,
    back: Trip | None = None,
) -> RoutedTrip:
    """Takes a route, or places, or a track of longitudes and latitudes. `back` is the return, with its own load."""
    by_places = origin is not None or destination is not None or bool(via)
    ways_given = [route is not None, by_places, track is not None]
    if sum(ways_given) != 1:
        raise InputError("Give the trip in one way: a route by road and km, an origin and a destination, or a track.")
    if by_places:
        if origin is None or destination is None:
            raise InputError("A trip between places needs both an origin and a destination.")
        if len(via) > MAX_VIA_POINTS:
            raise InputError("A trip may have at most {most} via points.", most=MAX_VIA_POINTS)
        places = [origin, *via, destination]
        outward = _with_measured_roads(_between_places(trip, places))
        return replace(outward, back=_between_places(back, places[::-1]) if back else None)

    problems: tuple[RouteProblem, ...] = ()
    dropped_fixes = 0
    legs: Sequence[Leg]
    if track is not None:
        match = match_track(current(), track)
        legs = match.legs
        problems = match.problems
        dropped_fixes = match.dropped_fixes
    elif isinstance(route, str):
        legs = parse_route(route)
    else:
        legs = route or ()
    outward = _with_measured_roads(replace(_along(trip, legs, problems), dropped_fixes=dropped_fixes))
    return replace(outward, back=_retraced(back, outward.legs, problems) if back else None)


def _with_measured_roads(routed: RoutedTrip) -> RoutedTrip:
    by_road = current().network.roads.by_road
    roads = dict.fromkeys(leg.road for leg in routed.legs)
    return replace(routed, measured_roads=tuple(r for r in roads if any(s.measured for s in by_road.get(r, ()))))


def return_trip(
    trip: Trip, vehicle: VehicleSpec | None = None, gross_t: float | None = None, day: date | None = None
) -> Trip:
    """The way back is like the way out in whatever is not given."""
    terms = trip.terms
    if day is not None:
        if day < terms.start:
            raise InputError("The return cannot come before the outward trip.")
        terms = replace(terms, start=day, end=max(day, terms.end))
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


def detour_at_all_times(decision: Decision, records: Records | None = None) -> tuple[Leg, ...] | None:
    """A route between the same ends that no restriction takes time from; or else one free of those that do not recur.

    None if no restriction takes time from the decision's own route.
    """
    trip = decision.inputs.trip
    scan = decision.inputs.scan
    breaches = [breach for met in encounters(trip, scan) for breach in met.breaches if takes_some_time(breach)]
    if not breaches:
        return None
    records = records or Records.now()
    if not (stops := ends_of(records.snapshot, scan.legs)):
        return None
    searches = [takes_some_time]
    if any(map(_takes_whole_dates, breaches)):
        searches.append(_takes_whole_dates)
    for avoids in searches:
        judge = Judge(records.snapshot, trip, records.rulings, avoids=avoids)
        if legs := best_route(judge, stops, 2 * scan.length_km + REVIEW_SLACK_KM):
            return legs
    return None


def _takes_whole_dates(finding: Finding) -> bool:
    return takes_some_time(finding) and not finding.values.keys() & {"weekdays", "on_holidays", "daily_from"}


def judge_for(snapshot: Snapshot, trip: Trip) -> Judge:
    return judge_of(snapshot, trip, rulings_with(snapshot))


def ends_of(snapshot: Snapshot, legs: Sequence[Leg]) -> list[Stop] | None:
    """The route's two ends, if they differ and roads connect them."""
    network = snapshot.network
    first_leg = known_leg(snapshot, legs[0])
    last_leg = known_leg(snapshot, legs[-1])
    stops = [stop_at(network, first_leg.road, first_leg.km_from), stop_at(network, last_leg.road, last_leg.km_to)]
    if not all(stops):
        return None
    path = shortest(network.graph, stops)
    return stops if path and _legs_of(path) else None


def _legs_of(path: Path) -> tuple[Leg, ...]:
    return joined(leg for leg, _arc in path.pieces)


def _along(trip: Trip, legs: Sequence[Leg], problems: Sequence[RouteProblem] = ()) -> RoutedTrip:
    """The decision on a given route. If the road refuses it: a detour, or else what cuts the trip off."""
    routed = RoutedTrip(check_trip(trip, legs, tuple(problems)))
    if not _refused_by_the_road(routed.decision):
        return routed
    snapshot = current()
    if not (stops := ends_of(snapshot, routed.legs)):
        return routed
    judge = judge_for(snapshot, trip)
    other = best_route(judge, stops)
    if other == routed.legs:
        # No one restriction bars it, but several do together.
        other = detour_at_all_times(routed.decision)
    if other:
        return replace(routed, detour=RoutedTrip(check_trip(trip, other)))
    if routed.decision.decision == "not_required":
        # A weak bridge is only advice to this vehicle, so it is not cut off.
        return routed
    found = cut_off(judge, stops)
    return replace(routed, cut_off=found if found.by else None)


def _refused_by_the_road(decision: Decision) -> bool:
    """Another route is no remedy for a vehicle that is refused on every road."""
    trip = decision.inputs.trip
    scan = decision.inputs.scan
    if any(assessment.verdict == "fail" for assessment in decision.bridges):
        return True
    if any(worst(assess_stretch(trip, stretch)) == "fail" for stretch in scan.restrictions):
        return True
    if any(finding.code == "no_time_left" for finding in decision.findings):
        return True
    is_barred = any(problem.kind in ("planned", "wrong_way", "forbidden") for problem in scan.problems)
    return is_barred and decision.decision == "deny"


def _retraced(trip: Trip, legs: Sequence[Leg], problems: Sequence[RouteProblem]) -> RoutedTrip:
    """The same roads back, unless a one-way road or a forbidden turn rules that out."""
    routed = _along(trip, reverse_route(legs), problems[::-1])
    barred = any(problem.kind in ("wrong_way", "forbidden") for problem in routed.decision.inputs.scan.problems)
    if barred and (other := detour(trip, routed.legs)):
        return RoutedTrip(check_trip(trip, other))
    return routed


def _between_places(trip: Trip, place_texts: Sequence[str]) -> RoutedTrip:
    """The decision on the best route through the places. If none is open, on the usual one, with what cuts it off."""
    snapshot = current()
    network = snapshot.network
    places = [find_place(snapshot, text) for text in place_texts]
    judge = judge_for(snapshot, trip)
    spots, sections = sections_of(network, places, judge.weights)
    direct = _unhindered(snapshot, sections)
    if not direct:
        raise InputError("The origin and the destination are the same point of the network.")

    waypoints: tuple[Waypoint, ...] = ()
    for place, spot in zip(places, spots, strict=True):
        road, km = network.graph.address(spot)
        away_m = round(place.point.distance(network.roads.point_at(road, km))) if place.point else 0
        waypoints += (Waypoint(place.label, road, km, away_m),)

    legs = _best_through(judge, sections)
    if not legs:
        found = cut_off(judge, next(stops for stops in sections if not best_route(judge, stops)))
        # The lighter vehicle was routed over one section only.
        found = found if len(sections) == 1 else CutOff(found.by)
        usual = _unhindered(snapshot, sections, judge.weights)
        return RoutedTrip(check_trip(trip, usual), waypoints, cut_off=found if found.by else None)
    decision = check_trip(trip, legs)
    if _is_mostly_closed(decision):
        wary = Judge(snapshot, trip, judge.rulings, avoids=takes_some_time)
        if open_legs := _best_through(wary, sections):
            judge, legs, decision = wary, open_legs, check_trip(trip, open_legs)
    avoided = _avoided(judge, direct, legs)
    is_longer = route_length_km(legs) > route_length_km(direct) + _NOTICED_KM
    return RoutedTrip(decision, waypoints, shortest=direct if avoided or is_longer else (), avoided=avoided)


def _unhindered(snapshot: Snapshot, sections: Sequence[Section], weights: np.ndarray | None = None) -> tuple[Leg, ...]:
    """The route of a vehicle that nothing stops."""
    paths = (shortest(snapshot.network.graph, stops, weights=weights) for stops in sections)
    return tuple(leg for path in paths if path for leg in _legs_of(path))


def _best_through(judge: Judge, sections: Sequence[Section]) -> tuple[Leg, ...] | None:
    legs: tuple[Leg, ...] = ()
    for stops in sections:
        if not (found := best_route(judge, stops)):
            return None
        legs += found
    return legs


def _is_mostly_closed(decision: Decision) -> bool:
    """Whether restrictions take more than half of the trip's days. A few lost days are not worth a longer route."""
    trip = decision.inputs.trip
    scan = decision.inputs.scan
    closures = [closure_of(trip, scan, met) for met in encounters(trip, scan) if met.breaches]
    if not closures:
        return False
    is_closed = [close_the_day(closures, day) for day in days_of(trip.terms)]
    return 2 * sum(is_closed) > len(is_closed)


def _avoided(judge: Judge, direct: Sequence[Leg], taken: Sequence[Leg]) -> tuple[Obstacle, ...]:
    """The obstacles of the direct route that the route taken goes round."""
    judge.prepare(direct)
    if taken == direct:
        return ()
    still_met = {obstacle.identity for leg in taken for obstacle in judge.obstacles(leg)}
    on_direct = [obstacle for leg in direct for obstacle in judge.obstacles(leg)]
    avoided = [obstacle for obstacle in on_direct if obstacle.identity not in still_met]
    if still_met:
        # Where this route needs a review too, it was only the failures that it went round.
        avoided = [obstacle for obstacle in avoided if obstacle.level == Level.FAIL]
    return distinct(avoided)
