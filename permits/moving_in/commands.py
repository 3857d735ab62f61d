from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from inventory.importers.command import ImportCommand
from inventory.importers.files import read_table
from permits.moving_in.services import import_permits


class ImportPermits(ImportCommand):
    help = "Import permits issued elsewhere that are still in force, for the roadside and for renewal."

    def add_arguments(self, parser: CommandParser) -> None:
        columns = "number, carrier, tax_id, plates (joined by +), route, valid_from, valid_until, conditions"
        parser.add_argument("file", type=Path, metavar="FILE", help=f"CSV, XLSX or XLS, with the columns {columns}")
        parser.add_argument("--dry-run", action="store_true", help="report what would change, and change nothing")
        parser.add_argument("--json", action="store_true", help="print the whole report as one JSON object")

    def handle(self, *_: Any, **options: Any) -> None:
        path = options["file"]
        report = import_permits(read_table(path), by=None, filename=path.name, dry_run=options["dry_run"])
        # Unread columns are among the problems, and this command has no --map to point to.
        self.show(report if options["json"] else replace(report, columns={}), as_json=options["json"])
