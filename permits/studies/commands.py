"""The command of any study, with an option for each field of its form."""

import sys
import time
from argparse import ArgumentParser
from typing import Any

from django import forms
from django.core.management.base import BaseCommand
from django.utils.translation import gettext, override
from rich.console import Console
from rich.progress import Progress, track

from analysis import InputError
from permits.console.options import parse_day
from permits.console.screen import Screen, text
from permits.engine.policies import PRESETS, load_policy, with_overrides
from permits.engine.vehicles import load_vehicle
from permits.models import Study
from permits.routing.forms import AXLE_FIELDS
from permits.selectors import current_policy
from permits.studies.forms.base import StudyForm, VehicleField
from permits.studies.presentation.layout import Layout, Table, whole
from permits.studies.presentation.question import Question
from permits.studies.presentation.questions import QUESTIONS
from permits.studies.services import runs
from permits.studies.services.asking import basis_of
from permits.studies.services.calculation import Json

POLL_S = 0.2


class StudyCommand(BaseCommand):
    kind: str
    required: tuple[str, ...] = ()
    flags: dict[str, str] = {}  # for fields whose option has another name
    left_out: tuple[str, ...] = AXLE_FIELDS  # a vehicle file holds them

    @property
    def question(self) -> Question:
        return QUESTIONS[self.kind]

    def create_parser(self, *args: Any, **options: Any) -> Any:
        self.help = self.question.__doc__ or ""
        return super().create_parser(*args, **options)

    def _fields(self) -> dict[str, forms.Field]:
        fields = self.question.form_class.base_fields
        return {name: field for name, field in fields.items() if name not in self.left_out}

    def _flag(self, name: str) -> str:
        return self.flags.get(name, f"--{name.replace('_', '-')}")

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        for name, field in self._fields().items():
            add(self._flag(name), dest=name, required=name in self.required, **_argument_options(field))
        add("--policy", metavar="NAME|FILE", help=f"{', '.join(PRESETS)}, or a TOML file (default: the agency's)")
        add("--set", action="append", default=[], metavar="KEY=VALUE", dest="sets", help="override one policy value")
        add("--json", action="store_true", help="print one JSON object")
        add("--csv", metavar="FILE", help="write a table to this file, or with - to standard output")
        add("--table", metavar="NAME", help="the table to write or print, by its name in the JSON")
        add("--rows", type=int, default=30, metavar="N", help="rows to print of each table (default: 30)")
        add("--workers", action="store_true", help="share the work among the running workers, and wait for them")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["json"] and options["csv"] == "-":
            raise InputError("--json and --csv - cannot share standard output.")
        params = self.form(options).params()
        result = self._by_workers(params) if options["workers"] else self._here(params)
        if options["csv"] is not None:
            self._write_csv(self.question.layout(params, result), options["table"], options["csv"])
        if options["json"]:
            Screen(self.stdout).json(self.question.calculation.with_details(params, result))
        elif options["csv"] != "-":
            self._print(self.question.layout(params, result), options["table"], max(options["rows"], 0))

    def form(self, options: dict[str, Any]) -> StudyForm:
        if options.get("escorted") and options["permit"] == "period":
            raise InputError("An escorted load travels on a single-trip permit, not on a period permit.")
        policy = current_policy() if options["policy"] is None else load_policy(options["policy"])
        data = {}
        for name, field in self._fields().items():
            if options[name] is not None:
                data[name] = _form_value(field, options[name])
        form = self.question.form_class(data, policy=with_overrides(policy, options["sets"]))
        for name, errors in form.errors.items():
            cause = text(str(errors[0])[:300]).plain
            raise InputError("{option}: {cause}", option=self._flag(name), cause=cause)
        return form

    def _here(self, params: Json) -> Json:
        calculation = self.question.calculation
        is_quiet = not sys.stderr.isatty()
        tasks = track(calculation.split(params), "", console=Console(stderr=True), transient=True, disable=is_quiet)
        return calculation.at_once(params, tasks)

    def _by_workers(self, params: Json) -> Json:
        study = runs.start(self.kind, params, None, basis=basis_of(self.question.calculation))
        self.stderr.write(gettext("Waiting for the workers: {url}").format(url=study.get_absolute_url()), str)
        with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
            line = bar.add_task("", total=100)
            while study.state == Study.State.RUNNING:
                bar.update(line, completed=runs.percent_done(study))
                time.sleep(POLL_S)
                study.refresh_from_db(fields=["state", "result", "error"])
        if study.error:
            raise runs.refusal(study)
        return study.result

    def _write_csv(self, layout: Layout, name: str | None, path: str) -> None:
        table = layout.table(name)
        if path == "-":
            table.write_csv(self.stdout)  # type: ignore[arg-type]
            return
        try:
            with open(path, "w", encoding="utf-8-sig", newline="") as stream:
                table.write_csv(stream)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise InputError("{name} cannot be written: {cause}.", name=repr(path[:200]), cause=cause) from None

    def _print(self, layout: Layout, table_name: str | None, most_rows: int) -> None:
        tables = [layout.table(table_name)] if table_name else layout.tables
        screen = Screen(self.stdout)
        screen.line(text(self.question.title, "bold"))
        for _tone, notice in layout.notices:
            screen.line(notice)
        if layout.stats:
            screen.table(("", ""), layout.stats, numeric=[0])
        for table in tables:
            if table.rows or table.empty:
                _print_table(screen, table, most_rows)
        screen.items(gettext("How to read this"), layout.notes)


def _print_table(screen: Screen, table: Table, most_rows: int) -> None:
    screen.line()
    screen.line(text(table.title, "bold"))
    if not table.rows:
        screen.line(table.empty)
        return
    rows = []
    for cells in table.cells(table.rows[:most_rows]):
        rows.append([cell.text for cell in cells])
    numeric = [index for index, column in enumerate(table.columns) if column.numeric]
    screen.table([column.label for column in table.columns], rows, numeric)
    if hidden := len(table.rows) - len(rows):
        screen.line(gettext("Rows not shown: {count}. Use --rows or --csv.").format(count=whole(hidden)))


def _argument_options(field: forms.Field) -> dict[str, Any]:
    """What argparse needs to offer a form's field as an option. Help is in English, as argparse's own is."""
    with override("en"):
        label = str(field.label).replace("%", "%%")
    label = label[0].lower() + label[1:]
    if isinstance(field, forms.BooleanField):
        return {"action": "store_true", "help": label}
    default = "" if field.initial is None else f" (default: {field.initial})"
    if isinstance(field, VehicleField):
        return {"metavar": "VEHICLE", "help": f"{label}: a file, or a name that `travessia vehicles` lists"}
    if isinstance(field, forms.ChoiceField):
        return {"choices": [key for key, _ in field.choices], "help": label + default}  # type: ignore[union-attr,misc]
    return {"metavar": "YYYY-MM-DD" if isinstance(field, forms.DateField) else None, "help": label + default}


def _form_value(field: forms.Field, value: Any) -> Any:
    if isinstance(field, VehicleField):
        return load_vehicle(value)
    return parse_day(value) if isinstance(field, forms.DateField) else value
