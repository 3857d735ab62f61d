from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from analysis import InputError
from inventory.bridge_file import record_from_file
from permits.bridge_tools.presentation import span_sentences
from permits.console.options import add_details_argument, add_trip_arguments, trip_from_options
from permits.console.results import print_bridge
from permits.console.screen import Screen
from permits.engine import assess, engine_version
from permits.engine.checks import legal
from permits.engine.decision import regime_summary, trip_assumptions, trip_summary
from permits.engine.results import shown_notes, stored_notes
from permits.engine.textfiles import read_json
from permits.wording.plain import lacks_spans


class Command(BaseCommand):
    help = "Check one vehicle on one bridge, described in a JSON file. It needs no database."
    needs_database = False
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--bridge", required=True, metavar="FILE", help="a bridge file")
        add_trip_arguments(parser)
        add_details_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        trip = trip_from_options(options)
        bridge = record_from_file(read_json(options["bridge"]), code=Path(options["bridge"]).stem[:64])
        assessment = assess(trip, bridge)
        # On a route, a record that cannot be analysed is referred. Here it is the user's own file.
        for finding in assessment.findings:
            if finding.code == "bad_record":
                raise InputError(finding.values["template"], **finding.values["details"])
        result = {
            **assessment.as_dict(),
            **shown_notes(
                stored_notes(
                    [*assessment.assumptions, *trip_assumptions(trip)], assessment.conditions, assessment.remedy
                )
            ),
            **regime_summary(trip),
            "legal": [finding.as_dict() for finding in legal.check(trip).findings],
            **trip_summary(trip),
            "engine": engine_version(),
        }
        screen = Screen(self.stdout)
        if options["json"]:
            screen.json(result)
        else:
            spans = span_sentences(trip, bridge) if any(map(lacks_spans, assessment.findings)) else []
            print_bridge(screen, result, spans=spans, details=options["details"])
