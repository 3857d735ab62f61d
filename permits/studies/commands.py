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
from permits.selectors import current_policy
from permits.studies.forms.base import AXLE_FIELDS, StudyForm, VehicleField
from permits.studies.presentation.layout import Report, whole
from permits.studies.presentation.question import Question
from permits.studies.services import runs
from permits.studies.services.calculation import Json, work_named

POLL_S = 0.2


class StudyCommand(BaseCommand):
    kind: str
    required: tuple[str, ...] = ()
    flags: dict[str, str] = {}  # for fields whose option has another name
    left_out: tuple[str, ...] = AXLE_FIELDS  # a vehicle file holds them

    @property
    def question(self) -> Question:
        question = work_named(self.kind)
        assert isinstance(question, Question)
        return question

    def create_parser(self, *args: Any, **options: Any) -> Any:
        self.help = self.question.__doc__ or ""
        return super().create_parser(*args, **options)

    def _fields(self) -> dict[str, forms.Field]:
        return {
            name: field for name, field in self.question.form_class.base_fields.items() if name not in self.left_out
        }

    def _flag(self, name: str) -> str:
        return self.flags.get(name, f"--{name.replace('_', '-')}")

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        for name, field in self._fields().items():
            add(self._flag(name), dest=name, required=name in self.required, **_described(field))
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
            self._write_csv(self.question.report(params, result), options["table"], options["csv"])
        if options["json"]:
            Screen(self.stdout).json(self.question.in_full(params, result))
        elif options["csv"] != "-":
            self._print(self.question.report(params, result), options["table"], max(options["rows"], 0))

    def form(self, options: dict[str, Any]) -> StudyForm:
        if options.get("escorted") and options["permit"] == "period":
            raise InputError("An escorted load travels on a single-trip permit, not on a period permit.")
        policy = current_policy() if options["policy"] is None else load_policy(options["policy"])
        data = {
            name: _read(field, options[name]) for name, field in self._fields().items() if options[name] is not None
        }
        form = self.question.form_class(data, policy=with_overrides(policy, options["sets"]))
        for name, errors in form.errors.items():
            raise InputError("{option}: {cause}", option=self._flag(name), cause=text(str(errors[0])[:300]).plain)
        return form

    def _here(self, params: Json) -> Json:
        question, quiet = self.question, not sys.stderr.isatty()
        tasks = track(question.split(params), "", console=Console(stderr=True), transient=True, disable=quiet)
        return question.at_once(params, tasks)

    def _by_workers(self, params: Json) -> Json:
        study = runs.start(self.kind, params, None, basis=self.question.basis())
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

    def _write_csv(self, report: Report, name: str | None, path: str) -> None:
        table = report.table(name)
        if path == "-":
            table.write_csv(self.stdout)  # type: ignore[arg-type]
            return
        try:
            with open(path, "w", encoding="utf-8-sig", newline="") as stream:
                table.write_csv(stream)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise InputError("{name} cannot be written: {cause}.", name=repr(path[:200]), cause=cause) from None

    def _print(self, report: Report, name: str | None, most: int) -> None:
        tables, screen = [report.table(name)] if name else report.tables, Screen(self.stdout)
        screen.line(text(self.question.title, "bold"))
        for _, notice in report.notices:
            screen.line(notice)
        if report.stats:
            screen.table(("", ""), report.stats, numeric=[0])
        for table in (table for table in tables if table.rows or table.empty):
            screen.line()
            screen.line(text(table.title, "bold"))
            if not table.rows:
                screen.line(table.empty)
                continue
            cells = [[cell.text for cell in row] for row in table.cells(table.rows[:most])]
            numeric = [index for index, column in enumerate(table.columns) if column.numeric]
            screen.table([column.label for column in table.columns], cells, numeric)
            if rest := len(table.rows) - len(cells):
                screen.line(gettext("Rows not shown: {count}. Use --rows or --csv.").format(count=whole(rest)))
        screen.items(gettext("How to read this"), report.notes)


def _described(field: forms.Field) -> dict[str, Any]:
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


def _read(field: forms.Field, value: Any) -> Any:
    if isinstance(field, VehicleField):
        return load_vehicle(value)
    return parse_day(value) if isinstance(field, forms.DateField) else value
