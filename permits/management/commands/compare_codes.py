import json
from argparse import ArgumentParser
from dataclasses import asdict, astuple
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.formats import number_format
from django.utils.translation import gettext as _
from rich import box
from rich.console import Console
from rich.table import Table

from analysis import InputError
from analysis.codes import DESIGN_CLASSES, MAIN_CLASSES, Status, class_name
from analysis.comparison.design_classes import CodeEffects, Demand, compare_codes
from analysis.deck import METHOD_NAMES
from inventory.bridge_file import record_from_file
from inventory.records import UnitRecord
from permits.engine.textfiles import read_json


class Command(BaseCommand):
    help = "Compare the design loads of several standards on one bridge. Needs no database."
    needs_database = False
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--bridge", required=True, metavar="FILE", help="a complete bridge file (JSON)")
        parser.add_argument(
            "--classes",
            metavar="LIST",
            help=f"design classes separated by commas, or `all` (default: {','.join(MAIN_CLASSES)})",
        )
        parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")

    def handle(self, *args: Any, **options: Any) -> None:
        values = read_json(options["bridge"])
        if not isinstance(values, dict):
            raise InputError("A bridge file holds one JSON object.")
        record = record_from_file(values)
        classes = _classes(options["classes"])
        units = [(unit, compare_codes(unit.structure, classes)) for unit in record.units]
        if options["json"]:
            found = [{"name": unit.name, "codes": [_as_dict(row) for row in rows]} for unit, rows in units]
            self.stdout.write(json.dumps({"code": record.code, "units": found}, ensure_ascii=False, indent=2))
            return
        console = Console(file=self.stdout._out, markup=False, highlight=False, emoji=False)
        for unit, rows in units:
            title = " · ".join(filter(None, (record.label, unit.name)))
            console.print("".join(filter(str.isprintable, title)), style="bold")
            console.print(_table(rows), *_notes(unit, rows), sep="\n")


def _classes(text: str | None) -> tuple[str, ...]:
    if text is None:
        return MAIN_CLASSES
    if text.strip().lower() == "all":
        return DESIGN_CLASSES
    names = [name for name in text.replace(";", ",").split(",") if name.strip()] or [text]
    return tuple(dict.fromkeys(class_name(name) for name in names))


def _as_dict(row: CodeEffects) -> dict[str, Any]:
    load = row.load
    return {
        "design_class": load.name,
        "standard": load.standard,
        "status": str(load.status),
        "method": row.method,
        "dead_factor": load.dead_factor,
        "live_factor": round(load.live_factor, 3),
        **{part: asdict(getattr(row, part)) for part in ("live", "dead", "factored")},
    }


def _table(rows: list[CodeEffects]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column(_("Class"), no_wrap=True)
    table.add_column(_("Standard"))
    for heading in ("M+", "M−", "V", "γg / γq", "Md+", "Md−", "Vd"):
        table.add_column(heading, justify="right", no_wrap=True)
    for row in rows:
        load = row.load
        factors = " / ".join(number_format(round(factor, 2), 2) for factor in (load.dead_factor, load.live_factor))
        name = f"{load.name}†" if load.status is Status.PARTLY_RECALLED else load.name
        table.add_row(name, load.standard, *_figures(row.live), factors, *_figures(row.factored))
    table.add_row("", _("Dead load"), *_figures(rows[0].dead))
    return table


def _figures(demand: Demand) -> list[str]:
    return [str(round(value)) for value in astuple(demand)]


def _notes(unit: UnitRecord, rows: list[CodeEffects]) -> list[str]:
    methods = ", ".join(_(METHOD_NAMES[method]) for method in dict.fromkeys(row.method for row in rows))
    notes = [
        _("M and V: live load with impact, worst girder, in kN·m and kN. Md and Vd: factored, with dead load."),
        _("Deck distribution: {methods}.").format(methods=methods),
    ]
    if unit.structure.dead_load_kn_m is None:
        notes.append(_("The dead load is not on record, so a low estimate is used."))
    if any(row.load.status is Status.PARTLY_RECALLED for row in rows):
        notes.append(_("† Some figures of this class were not confirmed in a source. Check them against the standard."))
    return notes
