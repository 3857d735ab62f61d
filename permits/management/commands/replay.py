import json
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from analysis import InputError
from permits.console.screen import Screen
from permits.engine import engine_version
from permits.engine.replay import Difference, replay
from permits.models import Evaluation, Permit
from permits.wording.words import verdict_label

DIFFERS = 1


class Command(BaseCommand):
    help = "Compute a decision again from its frozen inputs, and report any difference. Exits 1 if there is one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("number", nargs="?", help="a permit's number, such as 2026-000123, or a request's")
        which.add_argument("--evaluation", metavar="N", help="the number printed on a justification")
        which.add_argument("--all", action="store_true", help="every evaluation on record")
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["all"]:
            self._replay_all(as_json=options["json"])
            return
        evaluation = _evaluation(options["number"], options["evaluation"])
        stored, screen = evaluation.result, Screen(self.stdout)
        replayed, differences = _replayed(evaluation)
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

    def _replay_all(self, *, as_json: bool) -> None:
        count, differing, screen = 0, {}, Screen(self.stdout)
        for evaluation in Evaluation.objects.iterator(50):
            count += 1
            try:
                paths = [difference.path for difference in _replayed(evaluation)[1]]
            except (ValueError, KeyError) as error:
                paths = [f"inputs ({ascii(error)[:200]})"]
            if paths:
                differing[evaluation.pk] = paths[0]
        if as_json:
            screen.json({"replayed": count, "same": not differing, "differing": list(differing)})
        else:
            for pk, path in differing.items():
                screen.line(f"{_('Evaluation')} {pk}: {path}")
            screen.line(_("Replayed: {count}. Different: {differing}.").format(count=count, differing=len(differing)))
        if differing:
            raise CommandError(_("The replay differs."), returncode=DIFFERS)


def _replayed(evaluation: Evaluation) -> tuple[dict[str, Any], list[Difference]]:
    replayed, differences = replay(evaluation.inputs, evaluation.result)
    if (fingerprint := evaluation.inputs_digest) != evaluation.fingerprint:
        differences.insert(0, Difference("fingerprint", evaluation.fingerprint, fingerprint))
    return replayed, differences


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
