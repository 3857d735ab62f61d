from argparse import ArgumentParser
from dataclasses import replace
from functools import partial
from typing import Any

from django.core.management.commands import check as system_check
from django.utils.translation import gettext as _

from analysis import InputError
from inventory.network.legs import route_text
from permits.bridge_tools.presentation import span_sentences
from permits.console.options import add_details_argument, add_trip_arguments, trip_from_options
from permits.console.results import print_trip
from permits.console.screen import Screen
from permits.engine import Decision
from permits.routing.commands import add_route_arguments, check_table_of_trips, plan_from_options
from permits.routing.presentation.notes import RouteNotes
from permits.selectors import current_policy, presumed_owners


def _spans_of(decision: Decision, index: int) -> list[str]:
    return span_sentences(decision.inputs.trip, decision.bridges[index].bridge)


class Command(system_check.Command):
    help = "Decide a trip, checking every structure on its route. With no vehicle or trip, run Django's system check."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_trip_arguments(parser, vehicle_required=False)
        add_route_arguments(parser)
        add_details_argument(parser)
        parser.add_argument(
            "--trips", metavar="FILE", help="a table of trips: from and to, or route, and optionally vehicle"
        )
        parser.add_argument(
            "--presume-consent",
            action="append",
            metavar="OWNER|all",
            help="answer as if that owner had approved this vehicle. all: every owner but this agency; agency: itself; "
            "may be repeated",
        )
        super().add_arguments(parser.add_argument_group("Django's system check"))  # type: ignore[arg-type]

    def handle(self, *app_labels: Any, **options: Any) -> None:
        ways = ("route", "origin", "destination", "track", "trips")
        about_a_trip = ("vehicle", *ways, "policy", "date", "presume_class", "presume_consent")
        if not options["json"] and all(options[name] is None for name in about_a_trip):
            super().handle(*app_labels, **options)
            return
        if options["vehicle"] is None:
            raise InputError("Name the vehicle with --vehicle.")
        if app_labels:
            # The shell splits an unquoted route, and checking only its first leg would pass for checking it all.
            raise InputError("{value} belongs to no option. Put quotes around a route.", value=repr(app_labels[0]))
        trip = trip_from_options(options, current_policy)
        owners = tuple(presumed_owners(options["presume_consent"] or ()))
        trip = replace(trip, terms=replace(trip.terms, presumed_consent=owners))
        screen = Screen(self.stdout)
        if options["trips"] is not None:
            check_table_of_trips(screen, trip, options)
            return
        routed = plan_from_options(trip, options)
        if options["json"]:
            screen.json(routed.as_dict())
            return
        for way in filter(None, (routed, routed.back)):
            if way is not routed:
                screen.line()
                screen.line(_("Return trip"))
            print_trip(
                screen,
                way.decision.as_dict(),
                route_text(way.legs),
                offers=RouteNotes(way).offers,
                spans_of=partial(_spans_of, way.decision),
                details=options["details"],
            )
            for note in RouteNotes(way).lines():
                screen.line(note)
