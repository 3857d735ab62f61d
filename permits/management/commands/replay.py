import json
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from accounts.audit import digest_of
from analysis import InputError
from permits.console.screen import Screen
from permits.decision import engine_version
from permits.decision.replay import Difference, replay
from permits.findings.words import verdict_label
from permits.models import Evaluation, Permit

DIFFERS = 1


class Command(BaseCommand):
    help = "Compute a decision again from its frozen inputs, and report any difference. Exits 1 if there is one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("number", nargs="?", help="a permit's number, such as 2026-000123, or a request's")
        which.add_argument("--evaluation", metavar="N", help="the number printed on a justification")
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def handle(self, *args: Any, **options: Any) -> None:
        evaluation = _evaluation(options["number"], options["evaluation"])
        stored, screen = evaluation.result, Screen(self.stdout)
        replayed, differences = replay(evaluation.inputs, stored)
        if (fingerprint := digest_of(evaluation.inputs)) != evaluation.fingerprint:
            differences.insert(0, Difference("fingerprint", evaluation.fingerprint, fingerprint))
        if options["json"]:
            screen.json(
                {
                    "evaluation": evaluation.pk,
                    "same": not differences,
                    "stored": {"decision": stored["decision"], "engine": stored["engine"]},
                    "replayed": {"decision": replayed["decision"], "engine": engine_version()},
                    "differences": [difference._asdict() for difference in differences],
                }
            )
        else:
            rows = [
                (_("Stored"), verdict_label(stored["decision"]), stored["engine"]),
                (_("Replayed"), verdict_label(replayed["decision"]), engine_version()),
            ]
            screen.table((f"{_('Evaluation')} {evaluation.pk}", _("Decision"), _("Engine")), rows)
            if differences:
                shown = [
                    (path, *(json.dumps(v, ensure_ascii=False)[:160] for v in values)) for path, *values in differences
                ]
                screen.table((_("Difference"), _("Stored"), _("Replayed")), shown)
            screen.line()
            screen.line(
                _("The replay differs.") if differences else _("The replay agrees in every finding and number.")
            )
        if differences:
            sys.exit(DIFFERS)


def _evaluation(number: str | None, evaluation: str | None) -> Evaluation:
    """Of a permit, the one that it was issued on; of a request, the latest."""
    text = (evaluation or number or "").upper().strip().removeprefix("AET").strip(" #-")
    year, dash, serial = text.replace("/", "-").rpartition("-")
    found = None
    if (year + serial).isascii() and (year + serial).isdigit() and serial and len(text) < 16:
        if evaluation:
            found = None if dash else Evaluation.objects.filter(pk=int(serial)).first()
        elif dash:
            permit = Permit.objects.filter(number=f"{year}-{int(serial):06d}").first()
            found = permit.decision.evaluation if permit else None
        else:
            found = Evaluation.objects.filter(request=int(serial)).last()
    if found is None:
        raise InputError("There is no decision to replay under the number {number}.", number=repr(text[:40]))
    return found
