"""The ledger as tables, charts and warnings, and as a card on other pages."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.models import PermitStatus, Study
from permits.studies.forms.history import LedgerForm
from permits.studies.presentation.columns import bridge_columns, bridge_label, request_url
from permits.studies.presentation.layout import Bar, Chart, Column, Layout, Table, number_column, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Row
from permits.studies.services.ledger import Ledger
from permits.wording.formatting import local_date, local_number

MOST_CHARTED = 10
_LEAST_SHOWN_SHARE = 1e-4


class LedgerQuestion(Question):
    """The permitted crossings of each bridge, and the share of its fatigue cycles that they use."""

    calculation = Ledger()
    form_class = LedgerForm
    lead = _("The crossings that permits have allowed on each bridge, and what they take of its fatigue life.")

    def layout(self, params: Json, result: Json) -> Layout:
        rows = result["bridges"]
        rated = [row for row in rows if row["used"] is not None]
        tables = [self._bridges_table(rows)]
        if result["entries"]:
            tables.insert(0, _entries_table(result["entries"]))
        return Layout(
            stats=[
                (whole(len(rows)), gettext("Structures crossed")),
                (whole(sum(row["crossings"] for row in rows)), gettext("Crossings")),
                (whole(len(rated)), gettext("With fatigue data")),
                (whole(sum(row["warning"] for row in rows)), gettext("Running out of cycles")),
            ],
            tables=tables,
            charts=[_cycles_chart(rated), _crossings_chart(rows)],
            notices=_warnings(result),
            notes=[
                gettext(
                    "These are crossings permitted, not observed. "
                    "Trips assumed for each day of a period permit: {count}."
                ).format(count=local_number(params["trips_per_day"], "g")),
                gettext(
                    "Each crossing is one cycle, added by Miner's rule. "
                    "Ordinary traffic and earlier years also used cycles, and are not counted."
                ),
            ],
        )

    def other_format(self, name: str, study: Study, request: HttpRequest) -> HttpResponse | None:
        """A card for the dashboard, or for the page of one bridge."""
        if name != "panel":
            return None
        rows = study.result["bridges"]
        code = study.params["bridge"]
        row = rows[0] if code and rows else None
        used = _percent(row["used"]) if row and row["used"] is not None else None
        context = {"code": code, "row": row, "used": used, "notices": _warnings(study.result)}
        return render(request, "studies/ledger_figures.html", context)

    def _bridges_table(self, rows: list[Row]) -> Table:
        def own_ledger_url(row: Row) -> str:
            return f"{self.url}?{urlencode({'bridge': row['code']})}"

        columns = [
            *bridge_columns(link=own_ledger_url),
            number_column("permits", gettext("Permits")),
            number_column("crossings", gettext("Crossings")),
            number_column("to_come", gettext("Still permitted")),
            number_column("heaviest_t", gettext("Heaviest (t)"), tenths),
            number_column("used", gettext("Cycles used"), _percent),
            Column("runs_out_on", gettext("Run out on"), local_date),
        ]
        return Table("bridges", gettext("Structures"), columns, rows, gettext("No permit has allowed a crossing."))


def _entries_table(entries: list[Row]) -> Table:
    columns = [
        Column("number", gettext("Permit"), link=request_url),
        Column("status", gettext("Status"), lambda status: str(PermitStatus(status).label)),
        Column("carrier", gettext("Carrier")),
        Column("vehicle", gettext("Vehicle")),
        number_column("heaviest_t", gettext("Gross weight (t)"), tenths),
        Column("valid_from", gettext("From"), local_date),
        Column("valid_until", gettext("Until"), local_date),
        number_column("crossings", gettext("Crossings")),
        number_column("to_come", gettext("Still permitted")),
        number_column("used", gettext("Cycles used"), _percent),
    ]
    return Table("entries", gettext("Permits"), columns, entries)


def _series() -> list[tuple[str, str]]:
    return [(gettext("So far"), "plain"), (gettext("Still permitted"), "faint")]


def _cycles_chart(rated: list[Row]) -> Chart:
    bars = []
    for row in rated[:MOST_CHARTED]:
        to_come = row["committed"] - row["used"]
        bars.append(Bar(bridge_label(row), [row["used"], to_come], _percent(row["used"])))
    return Chart(gettext("Cycles used"), bars, _series(), full=1)


def _crossings_chart(rows: list[Row]) -> Chart:
    busiest = sorted(rows, key=lambda row: -row["crossings"])[:MOST_CHARTED]
    bars = [Bar(bridge_label(row), [row["crossings"], row["to_come"]], whole(row["crossings"])) for row in busiest]
    return Chart(gettext("Crossings"), bars, _series())


def _percent(share: float) -> str:
    if 0 < share < _LEAST_SHOWN_SHARE:
        return f"< {local_number(_LEAST_SHOWN_SHARE, '.2%')}"
    return local_number(share, ".2%")


def _warnings(result: Json) -> list[tuple[str, str]]:
    warnings = [_running_out(row) for row in result["bridges"][:MOST_CHARTED] if row["warning"]]
    if result["left_out"]:
        text = gettext("Permits left out, since today's roads do not carry them: {count}.")
        warnings.append(("warning", text.format(count=whole(result["left_out"]))))
    if result.get("networks"):
        text = gettext("Network permits left out, since nobody reports which bridges they cross: {count}.")
        warnings.append(("warning", text.format(count=whole(result["networks"]))))
    return warnings


def _running_out(row: Row) -> tuple[str, str]:
    text = gettext("{bridge} has used {used} of its fatigue cycles, and {committed} with what permits still allow.")
    text = text.format(bridge=bridge_label(row), used=_percent(row["used"]), committed=_percent(row["committed"]))
    if row["runs_out_on"]:
        text += " " + gettext("At today's rate they run out on {day}.").format(day=local_date(row["runs_out_on"]))
    tone = "error" if row["used"] >= 1 else "warning"
    return tone, text
