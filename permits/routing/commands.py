"""The ways to give `travessia check` its trip."""

import re
from argparse import ArgumentParser
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from analysis import InputError
from inventory.importers.files import read_table
from inventory.network.tracks import read_track_file
from permits.console.screen import Screen
from permits.engine.trips import Trip
from permits.engine.vehicles import load_vehicle
from permits.routing.presentation.downloads import CONTENT_TYPES, route_file
from permits.routing.presentation.trip_table import print_shares
from permits.routing.services.planner import plan_trip, return_trip
from permits.routing.services.routed_trip import RoutedTrip
from permits.routing.services.trip_table import decide_rows


def add_route_arguments(parser: ArgumentParser) -> None:
    # Before Python 3.14, argparse takes "-23.5,-46.6" for an option, and most of Brazil lies south and west.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    group = parser.add_argument_group("the trip", "Give --route, or --from and --to, or --track.")
    group.add_argument("--route", metavar="TEXT", help='legs by road and km: "SP-461:0-120.5;SP-310:520-480"')
    group.add_argument("--from", dest="origin", metavar="PLACE", help="a town, ROAD:KM or LAT,LON")
    group.add_argument("--to", dest="destination", metavar="PLACE")
    group.add_argument(
        "--via", action="append", default=[], metavar="PLACE", help="a place on the way; may be repeated"
    )
    group.add_argument("--track", metavar="FILE", help="a GPX, KML, KMZ or GeoJSON track")
    group.add_argument("--return", dest="returns", action="store_true", help="check the way back too")
    group.add_argument("--return-vehicle", metavar="VEHICLE", help="the vehicle as it returns, if it differs")
    group.add_argument("--return-gross", type=float, metavar="TONNES", help="its gross weight, with less cargo")
    group.add_argument("--return-date", type=date.fromisoformat, metavar="YYYY-MM-DD")
    group.add_argument("--save-route", metavar="FILE", help="write the route and its structures as .gpx or .kml")


def plan_from_options(trip: Trip, options: Mapping[str, Any]) -> RoutedTrip:
    target = Path(options["save_route"]) if options["save_route"] else None
    kind = target.suffix.lower().lstrip(".") if target else ""
    if target and kind not in CONTENT_TYPES:
        raise InputError("{path} must end in .gpx or .kml.", path=str(target))
    routed = plan_trip(
        trip,
        route=options["route"],
        origin=options["origin"],
        destination=options["destination"],
        via=options["via"],
        track=None if options["track"] is None else read_track_file(Path(options["track"])),
        back=_return_from_options(trip, options),
    )
    if target:
        try:
            target.write_bytes(route_file(routed, kind))
        except OSError as error:
            raise InputError("{path} cannot be written: {cause}.", path=str(target), cause=error.strerror) from None
    return routed


def check_table_of_trips(screen: Screen, trip: Trip, options: Mapping[str, Any]) -> None:
    of_one_trip = ("route", "origin", "destination", "via", "track", "save_route")
    if any(options[name] for name in of_one_trip) or _return_from_options(trip, options):
        raise InputError("--trips takes its routes from the file, and no other option about the route or the return.")
    rows = decide_rows(trip, read_table(Path(options["trips"])))
    if options["json"]:
        screen.json({"trips": [row.as_dict() for row in rows]})
    else:
        print_shares(screen, rows)


def _return_from_options(trip: Trip, options: Mapping[str, Any]) -> Trip | None:
    """Any option about the return implies --return."""
    any_given = any(options[name] is not None for name in ("return_vehicle", "return_gross", "return_date"))
    if not options["returns"] and not any_given:
        return None
    vehicle = load_vehicle(options["return_vehicle"]) if options["return_vehicle"] else None
    return return_trip(trip, vehicle, options["return_gross"], options["return_date"])
