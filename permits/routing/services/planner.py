"""From a trip in any of its forms to a decision. However the legs were found, the final check scans them afresh."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from analysis import InputError
from inventory.network.legs import Leg, joined, parse_route, reverse_route, route_length_km
from inventory.network.matching import Match, match_track
from inventory.network.places import find_place
from inventory.network.scan import check_limits
from inventory.network.search import Path, shortest
from inventory.network.snapshot import Snapshot, current
from inventory.network.tracks import Track
from permits.engine import Decision, assess_stretch, worst
from permits.engine.checks.restriction import close_the_day, closure_of, days_of, encounters, takes_some_time
from permits.engine.findings import Finding
from permits.engine.trips import Trip
from permits.engine.vehicles import VehicleSpec
from permits.gathering import Records, check_trip
from permits.routing.services.cutoff import CutOff, cut_off
from permits.routing.services.obstacles import Judge, Level, Obstacle, distinct, judge_of
from permits.routing.services.passable import best_route, route_below
from permits.routing.services.routed_trip import RoutedTrip
from permits.routing.services.sections import Section, sections_of
from permits.routing.services.stops import stops_of, waypoint_at, waypoints_along
from permits.selectors import rulings_with

MAX_VIA_POINTS = 20
# Restrictions are read day by day. A permit commonly lasts a year.
MAX_TRIP_DAYS = 3660
REVIEW_SLACK_KM = 50.0
_TURNING_WITHIN_M = 2_000.0  # a town has several roads, and the way back may leave by another
_NOTICED_KM = 0.1  # a route is said to be longer than the shortest from this much


def plan_trip(
    trip: Trip,
    *,
    route: str | Sequence[Leg] | None = None,
    origin: str | None = None,
    destination: str | None = None,
    via: Sequence[str] = (),
    track: np.ndarray | Track | Match | None = None,
    named: Sequence[str] = (),
    back: Trip | None = None,
    back_route: str | Match | None = None,
) -> RoutedTrip:
    """Takes a route, or places, or a track of longitudes and latitudes. `named` are the places that a route is for.

    `back` is the return, with its own load. It retraces a route or a track, unless it has a `back_route`.
    """
    by_places = origin is not None or destination is not None or bool(via)
    ways_given = [route is not None, by_places, track is not None]
    if sum(ways_given) != 1:
        raise InputError("Give the trip in one way: a route by road and km, an origin and a destination, or a track.")
    if len(via) > MAX_VIA_POINTS or len(named) > MAX_VIA_POINTS + 2:
        raise InputError("A trip may have at most {most} via points.", most=MAX_VIA_POINTS)
    if any((way.terms.end - way.terms.start).days >= MAX_TRIP_DAYS for way in (trip, back) if way):
        raise InputError("A trip's dates may span at most {most} days.", most=MAX_TRIP_DAYS)
    if by_places:
        if origin is None or destination is None:
            raise InputError("A trip between places needs both an origin and a destination.")
        places = [origin, *via, destination]
        outward = _with_measured_roads(_between_places(trip, places))
        return replace(outward, back=_between_places(back, places[::-1]) if back else None)

    if isinstance(track, Track):
        if track.back is not None:
            back = back or trip
            back_route = match_track(current(), track.back)
        track = track.points
    given = _as_match(route or () if track is None else track)
    outward = _with_measured_roads(_along(trip, given, named))
    if back is None:
        return outward
    if back_route is None:
        retraced = Match(reverse_route(outward.legs), given.problems[::-1])
        return replace(outward, back=_retraced(back, retraced, named[::-1]))
    returning = _along(back, _as_match(back_route), named[::-1])
    if isinstance(back_route, str):
        # It may be left over from another way out.
        _check_turning_point(outward.legs[-1], returning.legs[0])
    return replace(outward, back=returning)


def _as_match(way: str | Sequence[Leg] | np.ndarray | Match) -> Match:
    """The legs of a route or a track, with any doubts about how they were found."""
    if isinstance(way, Match):
        return way
    if isinstance(way, np.ndarray):
        return match_track(current(), way)
    return Match(parse_route(way) if isinstance(way, str) else tuple(way), ())


def _check_turning_point(last_out: Leg, first_back: Leg) -> None:
    roads = current().network.roads
    end = roads.point_at(last_out.road, last_out.km_to)
    start = roads.point_at(first_back.road, first_back.km_from)
    if end and start and end.distance(start) > _TURNING_WITHIN_M:
        raise InputError("The way back must start where the way out ends. Leave it empty to return by the same roads.")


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
    return back if gross_t is None else back.loaded_to(gross_t)


def detour(
    trip: Trip,
    legs: Sequence[Leg],
    *,
    via: Sequence[str] = (),
    only_if_clear: bool = False,
    records: Records | None = None,
) -> tuple[Leg, ...] | None:
    """The best route by the same stops on which nothing fails, or `only_if_clear` nothing needs a review."""
    records = records or Records.now()
    if not (stops := stops_of(records.snapshot, legs, via)):
        return None
    # Nobody drives much further only to avoid a review, and looking for such a way judges thousands of bridges.
    judge = judge_of(records.snapshot, trip, records.rulings)
    clear_within_km = 2 * route_length_km(legs) + REVIEW_SLACK_KM
    if only_if_clear:
        return _if_within_limits(judge, route_below(judge, stops, Level.REVIEW, clear_within_km))
    return _if_within_limits(judge, best_route(judge, stops, clear_within_km))


def _if_within_limits(judge: Judge, legs: tuple[Leg, ...] | None) -> tuple[Leg, ...] | None:
    """A detour that is too long to be checked is not offered. The route that was asked about still gets its answer."""
    if not legs:
        return None
    try:
        check_limits(legs, judge.snapshot)
    except InputError:
        return None
    return legs


def detour_at_all_times(
    decision: Decision, records: Records | None = None, via: Sequence[str] = ()
) -> tuple[Leg, ...] | None:
    """A route by the same stops that no restriction takes time from; or else one free of those that do not recur.

    None if no restriction takes time from the decision's own route.
    """
    trip = decision.inputs.trip
    scan = decision.inputs.scan
    breaches = [breach for met in encounters(trip, scan) for breach in met.breaches if takes_some_time(breach)]
    if not breaches:
        return None
    records = records or Records.now()
    if not (stops := stops_of(records.snapshot, scan.legs, via)):
        return None
    searches = [takes_some_time]
    if any(map(_takes_whole_dates, breaches)):
        searches.append(_takes_whole_dates)
    for avoids in searches:
        judge = Judge(records.snapshot, trip, records.rulings, avoids=avoids)
        if legs := best_route(judge, stops, 2 * scan.length_km + REVIEW_SLACK_KM):
            return _if_within_limits(judge, legs)
    return None


def _takes_whole_dates(finding: Finding) -> bool:
    return takes_some_time(finding) and not finding.values.keys() & {"weekdays", "on_holidays", "daily_from"}


def judge_for(snapshot: Snapshot, trip: Trip) -> Judge:
    return judge_of(snapshot, trip, rulings_with(snapshot))


def _legs_of(path: Path) -> tuple[Leg, ...]:
    return joined(leg for leg, _arc in path.pieces)


def _along(trip: Trip, given: Match, named: Sequence[str] = ()) -> RoutedTrip:
    """The decision on a given route. If the road refuses it: a detour, or else what cuts the trip off."""
    snapshot = current()
    decision = check_trip(trip, given.legs, given.problems)
    waypoints = waypoints_along(snapshot, decision.inputs.scan.legs, named)
    routed = RoutedTrip(decision, waypoints, dropped_fixes=given.dropped_fixes)
    if not _refused_by_the_road(decision):
        return routed
    via = named[1:-1] if waypoints else ()
    if not (stops := stops_of(snapshot, routed.legs, via)):
        return routed
    judge = judge_for(snapshot, trip)
    other = best_route(judge, stops)
    if other == routed.legs:
        # No one restriction bars it, but several do together.
        other = detour_at_all_times(decision, via=via)
    if other:
        offered = _if_within_limits(judge, other)
        return replace(routed, detour=RoutedTrip(check_trip(trip, offered))) if offered else routed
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


def _retraced(trip: Trip, given: Match, named: Sequence[str]) -> RoutedTrip:
    """The same roads back, unless a one-way road or a forbidden turn rules that out."""
    routed = _along(trip, given, named)
    barred = any(problem.kind in ("wrong_way", "forbidden") for problem in routed.decision.inputs.scan.problems)
    if barred and (other := detour(trip, routed.legs, via=named[1:-1] if routed.waypoints else ())):
        return RoutedTrip(check_trip(trip, other), routed.waypoints)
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

    waypoints = tuple(
        waypoint_at(network, place, *network.graph.address(spot)) for place, spot in zip(places, spots, strict=True)
    )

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
    closures = list({closure_of(trip, scan, met) for met in encounters(trip, scan) if met.breaches})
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
