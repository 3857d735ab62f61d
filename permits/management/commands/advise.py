from argparse import ArgumentParser
from dataclasses import replace
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from permits.adviser.presentation import CONTENT_TYPES, advice_file
from permits.adviser.services.advising import advise
from permits.console.options import add_trip_arguments, trip_from_options
from permits.console.results import print_answer
from permits.console.saving import Target
from permits.console.screen import Screen, text
from permits.routing.commands import add_route_arguments, plan_from_options
from permits.selectors import current_policy
from permits.wording.answers import trip_answer
from permits.wording.formatting import local_number
from permits.wording.words import VERDICTS


class Command(BaseCommand):
    help = "Find the smallest changes of axle loads or spacings with which a refused trip passes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_trip_arguments(parser)
        add_route_arguments(parser)
        parser.add_argument("--output", metavar="FILE", help="also write the advice as .csv or .json")

    def handle(self, *args: Any, **options: Any) -> None:
        target = options["output"] and Target(options["output"], CONTENT_TYPES)
        trip = trip_from_options(options, current_policy)
        counsel = advise(plan_from_options(trip, options).decision)
        if target:
            target.write(advice_file(counsel, target.kind))
        screen = Screen(self.stdout)
        if options["json"]:
            screen.json(counsel.as_dict())
            return
        answer = replace(trip_answer(counsel.decision.as_stored()), next_step=counsel.message)
        print_answer(screen, answer, counsel.decision.decision)
        for advice in counsel.advice:
            screen.line()
            screen.line(text(advice.message, "bold"), f" ({VERDICTS[advice.decision.decision]})")
            rows = [
                (
                    axle["axle"],
                    _change(axle["load_t"], axle["new_load_t"]),
                    _change(axle["spacing_m"], axle["new_spacing_m"]),
                )
                for axle in advice.axles
            ]
            screen.table((_("Axle"), _("Load (t)"), _("From the axle ahead (m)")), rows, numeric=(0,))


def _change(before: float | None, after: float | None) -> str:
    shown = [local_number(value, ".3f").rstrip("0").rstrip(".,") for value in (before, after) if value is not None]
    return " → ".join(dict.fromkeys(shown))
