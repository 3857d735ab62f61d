"""What `import-roads` and `import-bridges` share."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.utils.translation import gettext

from analysis import InputError
from inventory.choices import Source
from inventory.history import Author, is_example
from inventory.importers.cells import Options
from inventory.importers.columns import for_headers
from inventory.importers.files import read_table
from inventory.importers.files.table import Table
from inventory.importers.rejected import write_rejected
from inventory.importers.report import ImportReport
from inventory.services.mappings import save_mapping, saved_mapping
from inventory.text import quoted

SHOWN_PROBLEMS = 20


class ImportCommand(BaseCommand):
    kind: str
    importer: Callable[..., ImportReport]
    requires_system_checks: Any = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", type=Path, metavar="FILE", help="CSV, XLSX, XLS, GeoJSON, GeoPackage, zipped Shapefile, KML or KMZ")
        add("--dry-run", action="store_true", help="report what would change, and change nothing")
        add("--json", action="store_true", help="print the whole report as one JSON object")
        add(
            "--map",
            action="append",
            default=[],
            metavar="COLUMN=FIELD",
            help="read a column as a field; COLUMN= skips it",
        )
        add("--mapping", metavar="NAME", help="use a saved mapping")
        add("--save-mapping", metavar="NAME", help="save the mapping under this name")
        add("--layer", metavar="NAME", help="the sheet, layer or archived file, where there are several")
        add("--crs", metavar="EPSG:N", help="the coordinate system, where the file does not state it")
        add("--rejected", type=Path, metavar="FILE", help="write the rejected rows, with their causes, as CSV")

    def handle(self, *_: Any, **options: Any) -> None:
        author = Author(None, Source.IMPORT.value, options["file"].name)
        table = read_table(options["file"], layer=options["layer"], crs=options["crs"])
        mapping = for_headers(saved_mapping(self.kind, options["mapping"]), table.headers) if options["mapping"] else {}
        for pair in options["map"]:
            column, equals, field = pair.rpartition("=")
            if not equals:
                raise InputError("--map takes COLUMN=FIELD, not {value}.", value=quoted(pair))
            mapping[column.strip()] = field.strip() or None
        if options["rejected"]:
            self._write_rejected(options["rejected"], options["file"], table, ImportReport())  # fail before importing
        chosen = Options(mapping, options.get("surveyed"), options["crs"], options["dry_run"])
        report = type(self).importer(table, chosen, author=author)
        if is_example():
            warning = gettext(
                "This data folder also holds the demo's synthetic data. Keep real data in another TRAVESSIA_HOME."
            )
            self.stderr.write(warning, str)
        if options["save_mapping"]:
            save_mapping(self.kind, options["save_mapping"], report.columns, author=author)
        if options["rejected"]:
            self._write_rejected(options["rejected"], options["file"], table, report)
        self.show(report, as_json=options["json"])

    def _write_rejected(self, path: Path, source: Path, table: Table, report: ImportReport) -> None:
        try:
            if path.exists() and path.samefile(source):
                raise InputError("The rejected rows would overwrite the file being imported.")
            with path.open("w", encoding="utf-8-sig", newline="") as stream:
                write_rejected(stream, table, report)
        except OSError as error:
            raise InputError("{path} cannot be written: {cause}.", path=repr(str(path)), cause=error.strerror) from None

    def show(self, report: ImportReport, *, as_json: bool) -> None:
        if as_json:
            self.stdout.write(json.dumps(report.as_dict()))
            return
        lines = []
        problems = report.by_urgency()
        for problem in problems[:SHOWN_PROBLEMS]:
            where = [gettext("Row {row}").format(row=problem.row) if problem.row else "", problem.column or ""]
            line = f"{', '.join(filter(None, where))}: {problem.message}".removeprefix(": ")
            lines.append(line if problem.new else f"{line} ({gettext('As before')})")
        if len(problems) > SHOWN_PROBLEMS:
            lines.append(
                gettext("Further problems, which --json lists: {count}.").format(count=len(problems) - SHOWN_PROBLEMS)
            )
        if unread := [header for header, field in report.columns.items() if not field and not report.layout]:
            lines.append(gettext("Columns not read (see --map): {columns}.").format(columns=", ".join(unread)))
        summary = gettext(
            "{created} created, {updated} updated, {unchanged} unchanged, {duplicates} duplicates, {rejected} rejected."
        )
        lines.append(summary.format(**vars(report)))
        if report.unplaced:
            lines.append(gettext("Not on the map: {count}.").format(count=report.unplaced))
        if report.surveyed_km:
            lines.append(gettext("Declared surveyed: {km} km.").format(km=round(report.surveyed_km)))
        if report.dry_run:
            lines.append(gettext("This was a dry run: nothing was changed."))
        for line in lines:
            self.stdout.write("".join(char if char.isprintable() else " " for char in line))
