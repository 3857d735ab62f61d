import json
import sys
from argparse import ArgumentParser
from dataclasses import dataclass, replace
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from analysis import InputError
from permits.console.screen import Screen
from permits.engine import engine_version
from permits.engine.replay import Change, Difference, replay
from permits.models import Evaluation, Permit
from permits.wording.words import verdict_label

DIFFERS = 1


class Command(BaseCommand):
    help = (
        "Compute a decision again from its frozen inputs, and report any difference. "
        "Exits 1 if more than the wording differs."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("number", nargs="?", help="a permit's number, such as 2026-000123, or a request's")
        which.add_argument("--evaluation", metavar="N", help="the number printed on a justification")
        which.add_argument("--all", action="store_true", help="every evaluation on record")
        parser.add_argument("--report-only", action="store_true", help="exit 1 only if stored inputs are damaged")
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def handle(self, *args: Any, **options: Any) -> None:
        screen = Screen(self.stdout)
        if options["all"]:
            replays = _replay_all(screen, as_json=options["json"])
        else:
            replays = [Replay.of(_evaluation(options["number"], options["evaluation"]))]
            _show_one(replays[0], screen, as_json=options["json"])

        if not any(replay.damaged if options["report_only"] else replay.differs for replay in replays):
            return
        if options["all"]:
            raise CommandError(_("The replay differs."), returncode=DIFFERS)
        sys.exit(DIFFERS)


@dataclass(frozen=True)
class Replay:
    """One evaluation under today's engine. It is `damaged` if its inputs were altered or cannot be read."""

    evaluation: int
    stored: dict[str, Any]
    replayed: dict[str, Any]
    differences: list[Difference]
    damaged: bool

    @classmethod
    def of(cls, evaluation: Evaluation) -> "Replay":
        result = evaluation.result
        stored = {"decision": result["decision"], "engine": result["engine"]}
        try:
            replayed, differences = replay(evaluation.whole_inputs, evaluation.whole_result)
        except (ValueError, KeyError) as error:
            unread = Difference("inputs", None, ascii(error)[:200], Change.GROUNDS)
            return cls(evaluation.pk, stored, {"decision": None, "engine": engine_version()}, [unread], damaged=True)

        altered = evaluation.inputs_digest != evaluation.fingerprint
        if altered:
            differences.insert(
                0, Difference("fingerprint", evaluation.fingerprint, evaluation.inputs_digest, Change.GROUNDS)
            )
        now = {"decision": replayed["decision"], "engine": engine_version()}
        return cls(evaluation.pk, stored, now, differences, damaged=altered)

    def has(self, change: Change) -> bool:
        return any(difference.change is change for difference in self.differences)

    @property
    def differs(self) -> bool:
        return self.has(Change.VERDICT) or self.has(Change.GROUNDS)


def _show_one(replay: Replay, screen: Screen, *, as_json: bool) -> None:
    if as_json:
        listed = [difference._asdict() for difference in replay.differences]
        screen.json(
            {
                "evaluation": replay.evaluation,
                "same": not replay.differs,
                "verdict_changed": replay.has(Change.VERDICT),
                "stored": replay.stored,
                "replayed": replay.replayed,
                "differences": [item for item in listed if item["change"] is not Change.WORDING],
                "wording": [item for item in listed if item["change"] is Change.WORDING],
            }
        )
        return

    rows = []
    for title, run in ((_("Stored"), replay.stored), (_("Replayed"), replay.replayed)):
        rows.append((title, verdict_label(run["decision"]) if run["decision"] else "–", run["engine"]))
    screen.table((f"{_('Evaluation')} {replay.evaluation}", _("Decision"), _("Engine")), rows)
    for change, title in _titles().items():
        of_this_kind = [item for item in replay.differences if item.change is change]
        if of_this_kind:
            shown = [(item.path, _short(item.stored), _short(item.replayed)) for item in of_this_kind]
            screen.table((title, _("Stored"), _("Replayed")), shown)
    screen.line()
    screen.line(_conclusion(replay))


def _titles() -> dict[Change, str]:
    return {
        Change.VERDICT: _("Changed verdict"),
        Change.GROUNDS: _("Changed grounds"),
        Change.WORDING: _("Changed wording"),
    }


def _short(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)[:160]


def _conclusion(replay: Replay) -> str:
    if replay.has(Change.VERDICT):
        return _("This engine gives another verdict. The stored decision stands.")
    if replay.differs:
        return _("The replay differs.")
    if replay.differences:
        return _("The replay agrees in every verdict and number. Only the wording has changed.")
    return _("The replay agrees in every finding and number.")


def _replay_all(screen: Screen, *, as_json: bool) -> list[Replay]:
    """Prints what has changed, and returns those replays, each with its gravest differences alone."""
    count = 0
    changed = []
    for evaluation in Evaluation.objects.iterator(50):
        count += 1
        one = Replay.of(evaluation)
        if one.differences:
            changed.append(replace(one, differences=one.differences[:2]))

    differing = [one for one in changed if one.differs]
    other_verdicts = [one.evaluation for one in changed if one.has(Change.VERDICT)]
    reworded = [one.evaluation for one in changed if not one.differs]
    if as_json:
        screen.json(
            {
                "replayed": count,
                "same": not differing,
                "differing": [one.evaluation for one in differing],
                "verdict_changed": other_verdicts,
                "wording_changed": reworded,
            }
        )
        return changed

    for one in differing:
        gravest = one.differences[0]
        what = f"{gravest.path}: {_short(gravest.stored)} → {_short(gravest.replayed)}"
        screen.line(f"{_('Evaluation')} {one.evaluation}: {_titles()[gravest.change]}. {what}")
    screen.line(_("Replayed: {count}. Different: {differing}.").format(count=count, differing=len(differing)))
    if changed:
        summary = _("With another verdict: {verdicts}. With other wording only: {reworded}. Stored decisions stand.")
        screen.line(summary.format(verdicts=len(other_verdicts), reworded=len(reworded)))
    return changed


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
