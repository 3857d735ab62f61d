import json
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.utils import timezone
from django.utils.translation import gettext

from analysis import InputError
from inventory import services
from inventory.models import ChangeSet
from inventory.undo_report import undo_report

LISTED = 20


class Command(BaseCommand):
    help = "Undo an import, an edit or a deletion in the cadastre. With no number, list the latest."
    requires_system_checks: Any = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", nargs="?", type=int, metavar="NUMBER", help="that of the change set")
        parser.add_argument("--dry-run", action="store_true", help="report what would change, and change nothing")
        parser.add_argument("--json", action="store_true", help="print the whole report as one JSON object")

    def handle(self, *_: Any, number: int | None, dry_run: bool, **options: Any) -> None:
        if number is None:
            self._list(as_json=options["json"])
            return
        change_set = ChangeSet.objects.filter(pk=number).first()
        if change_set is None:
            raise InputError("There is no change set {number}.", number=number)
        carry_out = services.plan_undo if dry_run else services.undo
        report = undo_report(carry_out(change_set, author=services.Author.command()))
        report["dry_run"] = dry_run
        if options["json"]:
            self.stdout.write(json.dumps(report))
            return
        for left in report["left_as_they_are"][:LISTED]:
            self._say(f"{left['label']}: {left['cause']}")
        summary = gettext(
            "{changed_back} changed back, {restored} brought back, {deleted} deleted, {left} not fully undone."
        )
        self._say(summary.format(**report))
        if dry_run:
            self._say(report["refusal"] or gettext("This was a dry run: nothing was changed."))

    def _list(self, *, as_json: bool) -> None:
        rows = [
            {"id": row.pk, "at": f"{timezone.localtime(row.at):%Y-%m-%d %H:%M}", "source": row.source}
            | {"author": row.author, "note": row.note, "changes": row.changes.count()}
            for row in ChangeSet.objects.all()[:LISTED]
        ]
        if as_json:
            self.stdout.write(json.dumps({"change_sets": rows}))
            return
        for row in rows:
            self._say("{id:>6}  {at}  {source:8} {changes:>7}  {author}  {note}".format(**row))

    def _say(self, line: str) -> None:
        self.stdout.write("".join(char if char.isprintable() else " " for char in line))
