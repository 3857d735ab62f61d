from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from inventory.choices import Source
from inventory.history import Author
from inventory.importers.command import ImportCommand
from inventory.importers.files import read_table
from inventory.importers.network import import_towns


class Command(ImportCommand):
    help = "Add or update the towns that a trip can name, from a table with name, latitude, longitude and state."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a table, or a layer of points or outlines")
        parser.add_argument(
            "--layer", metavar="NAME", help="the sheet, layer or archived file, where there are several"
        )
        parser.add_argument("--dry-run", action="store_true", help="report what would change, and change nothing")
        parser.add_argument("--json", action="store_true", help="print the whole report as one JSON object")

    def handle(self, *_: Any, **options: Any) -> None:
        author = Author(None, Source.IMPORT.value, options["file"].name)
        table = read_table(options["file"], layer=options["layer"])
        self.show(import_towns(table, author=author, dry_run=options["dry_run"]), as_json=options["json"])
