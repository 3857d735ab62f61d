"""The two rankings of bridges, what to survey and what to strengthen, as tables, charts and maps."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.models import Study
from permits.studies.forms.history import DemandForm
from permits.studies.presentation import field_sheets
from permits.studies.presentation.columns import (
    bridge_columns,
    bridge_label,
    bridge_url,
    map_points,
    stretch_columns,
    verdict_column,
)
from permits.studies.presentation.layout import Chart, Column, Layout, Table, count_bar, number_column, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Row
from permits.studies.services.strengthen import StrengthenNext
from permits.studies.services.survey import SurveyNext
from permits.wording.words import field_label

MOST_CHARTED = 10
MOST_MAPPED = 300


class SurveyNextQuestion(Question):
    """Rank incomplete records by the referrals that each missing field causes."""

    calculation = SurveyNext()
    form_class = DemandForm
    lead = _("The records whose gaps send most trips to an engineer, and what to measure on each.")

    def layout(self, params: Json, result: Json) -> Layout:
        bridges = result["bridges"]
        bars = [count_bar(field_label(row["field"]), row["referrals"]) for row in result["fields"]]
        return Layout(
            stats=[
                (whole(result["trips"]), gettext("Trips")),
                (whole(result["referred"]), gettext("Would be referred today")),
                (whole(result["for_gaps"]), gettext("With a gap among the causes")),
                (whole(len(bridges)), gettext("Records to complete")),
            ],
            tables=_survey_tables(result),
            charts=[Chart(gettext("Referrals in which each field was missing"), bars)],
            notices=_demand_notices(params, result),
            notes=[
                gettext("Each trip is decided again on today's records, so a bridge drops out once it is surveyed."),
                gettext("A complete record gives a definite verdict, which may still be a refusal."),
            ],
            stops=map_points(
                bridges[:MOST_MAPPED], verdict=lambda row: "review", text=lambda row: _fields_text(row["missing"])
            ),
            links=[(gettext("Field sheets"), "sheets")] if bridges else [],
        )

    def other_format(self, name: str, study: Study, request: HttpRequest) -> HttpResponse | None:
        return field_sheets.page(request, study.result["bridges"]) if name == "sheets" else None


def _survey_tables(result: Json) -> list[Table]:
    referrals = number_column("referrals", gettext("Referrals"))
    by_bridge = [
        *bridge_columns(),
        referrals,
        number_column("alone", gettext("As the only cause")),
        Column("missing", gettext("What to record"), _fields_text),
    ]
    by_field = [Column("field", gettext("Field"), field_label), referrals, number_column("records", gettext("Records"))]
    empty = gettext("No gap in a record causes a referral.")
    return [
        Table("bridges", gettext("Structures"), by_bridge, result["bridges"], empty),
        Table("fields", gettext("Fields"), by_field, result["fields"]),
        Table("stretches", gettext("Roads with no survey"), [*stretch_columns(), referrals], result["stretches"]),
    ]


def _fields_text(fields: list[str]) -> str:
    return ", ".join(map(field_label, fields))


class StrengthenNextQuestion(Question):
    """Rank bridges by the refusals and detour kilometres that they cause, and show what raising each would open."""

    calculation = StrengthenNext()
    form_class = DemandForm
    lead = _("The bridges that refuse most trips or send them furthest round, and what works on each would open.")

    def layout(self, params: Json, result: Json) -> Layout:
        bridges = result["bridges"]
        longest_detour_first = sorted(bridges, key=lambda row: -row["detour_km"])
        return Layout(
            stats=[
                (whole(result["trips"]), gettext("Trips")),
                (whole(result["refused"]), gettext("Stopped by a weak bridge")),
                (f"{whole(result['detour_km'])} km", gettext("Of detours")),
                (whole(len(bridges)), gettext("Bridges to strengthen")),
            ],
            tables=[_weak_bridges_table(bridges), _opened_table(result["opened"])],
            charts=[
                _leading_bridges_chart(gettext("Refusals"), bridges, "refusals"),
                _leading_bridges_chart(gettext("Detour km"), longest_detour_first, "detour_km"),
            ],
            notices=_demand_notices(params, result),
            notes=[
                gettext("A refusal is a failure, or a review that no survey would settle."),
                gettext(
                    "A detour is what the shortest way on which nothing fails adds to the shortest of all. "
                    "The bridges that cause it share it equally."
                ),
                gettext(
                    "The works are the least with which the bridge passes most of these trips, "
                    "each bridge taken alone. "
                    "Where none are named, no class would do on the present record."
                ),
            ],
            stops=map_points(
                bridges[:MOST_MAPPED], verdict=lambda row: "fail", text=lambda row: _works_text(row["works"])
            ),
        )


def _weak_bridges_table(bridges: list[Row]) -> Table:
    columns = [
        *bridge_columns(),
        Column("design_class", gettext("Class")),
        number_column("refusals", gettext("Refusals")),
        number_column("detour_km", gettext("Detour km"), tenths),
        number_column("cut_off", gettext("With no way round")),
        Column("works", gettext("Works"), _works_text),
        number_column("opens", gettext("Trips opened")),
        number_column("saved_km", gettext("Km saved"), tenths),
    ]
    return Table("bridges", gettext("Structures"), columns, bridges, gettext("No weak bridge stops these trips."))


def _opened_table(trips: list[Row]) -> Table:
    columns = [
        Column("code", gettext("Code"), link=bridge_url),
        Column("vehicle", gettext("Vehicle")),
        number_column("times", gettext("Trips")),
        verdict_column("before", gettext("Today")),
        verdict_column("after", gettext("After the works")),
        number_column("saved_km", gettext("Km saved"), tenths),
        Column("route", gettext("Route")),
    ]
    return Table("opened", gettext("What the works would open"), columns, trips)


def _leading_bridges_chart(title: str, bridges: list[Row], column: str) -> Chart:
    bars = [count_bar(bridge_label(row), row[column]) for row in bridges if row[column]]
    return Chart(title, bars[:MOST_CHARTED])


def _works_text(steps: list[str]) -> str:
    """A step that has no label here is a class."""
    labels = {"repair": gettext("repair"), "lift_limit": gettext("lift the weight limit")}
    return ", ".join(labels.get(step) or gettext("raise to {name}").format(name=step) for step in steps)


def _demand_notices(params: Json, result: Json) -> list[tuple[str, str]]:
    """Which trips a ranking rests on."""
    notices = []
    if params["vehicle"]:
        text = gettext("Ranked by the shortest trips of {vehicle} between towns, as if each were asked for once.")
        notices.append(("", text.format(vehicle=params["vehicle"].get("name") or gettext("Vehicle"))))
    elif not result["trips"] and not result["left_out"]:
        notices.append(("info", gettext("No request was sent in this period. Choose a vehicle to rank by its trips.")))
    if result["left_out"]:
        text = gettext("Trips left out, since today's roads do not carry them: {count}.")
        notices.append(("warning", text.format(count=whole(result["left_out"]))))
    return notices
