"""The options that describe a trip."""

import re
from argparse import ArgumentParser
from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any

from django.utils import timezone

from analysis import InputError
from permits.engine.policies import PRESETS, Policy, load_policy, preset, with_overrides
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import load_vehicle


def add_trip_arguments(parser: ArgumentParser, *, vehicle_required: bool = True) -> None:
    add = parser.add_argument
    add("--vehicle", required=vehicle_required, help="a vehicle file, or a name that `travessia vehicles` lists")
    add("--permit", choices=[kind.value for kind in PermitKind], help="default: period, or single_trip if escorted")
    add("--policy", metavar="NAME|FILE", help=f"{', '.join(PRESETS)}, or a TOML file")
    add("--set", action="append", default=[], metavar="KEY=VALUE", dest="sets", help="override one policy value")
    add("--presume-class", metavar="CLASS", help="the design class to presume where none is on record")
    add("--escorted", action="store_true", help="an indivisible load with an escort, on a single trip")
    add("--date", metavar="YYYY-MM-DD", help="the first day of travel (default: today)")
    add("--until", metavar="YYYY-MM-DD", help="the last day of travel (default: the first)")
    add("--json", action="store_true", help="print one JSON object")


def add_details_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--details", action="store_true", help="also print the engineer's figures and every assumption")


def trip_from_options(options: Mapping[str, Any], default_policy: Callable[[], Policy] = preset) -> Trip:
    policy = default_policy() if options["policy"] is None else load_policy(options["policy"])
    terms = Terms(
        start=timezone.localdate() if options["date"] is None else parse_day(options["date"]),
        end=None if options["until"] is None else parse_day(options["until"]),
        permit=options["permit"] or (PermitKind.SINGLE_TRIP if options["escorted"] else PermitKind.PERIOD),
        escorted=options["escorted"],
        presumed_class=options["presume_class"],
    )
    return Trip(load_vehicle(options["vehicle"]), terms, with_overrides(policy, options["sets"]))


def parse_day(text: str) -> date:
    """Year first only: 01/02 means different days in the product's two languages."""
    try:
        if re.fullmatch(r"\d{4}-\d\d?-\d\d?", text.strip()):
            return datetime.strptime(text.strip(), "%Y-%m-%d").date()
    except ValueError:
        pass
    raise InputError("{value} is not a date. Write it as YYYY-MM-DD.", value=repr(text[:40]))
