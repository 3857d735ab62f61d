"""Two vehicles on the cadastre side by side, as a table, charts and a map."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.engine.trips import Trip
from permits.studies.forms.network import VehicleTrialForm
from permits.studies.presentation.columns import bridge_columns, map_points, verdict_column
from permits.studies.presentation.layout import Bar, Chart, Column, Layout, Table, number_column, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.presentation.reach import VERDICT_OF_STATE, state_label, vehicle_notices
from permits.studies.services.calculation import Json, Row
from permits.studies.services.vehicle_trial import VehicleTrial
from permits.wording.words import check_label, verdict_label

MOST_MAPPED = 1000


class VehicleTrialQuestion(Question):
    """Put a new type of vehicle on the whole cadastre, and list the verdicts that differ from another's."""

    calculation = VehicleTrial()
    form_class = VehicleTrialForm
    lead = _("A new type of vehicle on the whole cadastre, beside one that already travels.")

    def layout(self, params: Json, result: Json) -> Layout:
        sides = [result["before"], result["after"]]
        return Layout(
            stats=[
                (" → ".join(whole(side["verdicts"]["pass"]) for side in sides), gettext("Structures that pass")),
                (" → ".join(whole(side["road_km"]["open"]) for side in sides), gettext("Km open")),
                (whole(result["worse"]), gettext("Worse for the new vehicle")),
                (whole(result["better"]), gettext("Better for the new vehicle")),
            ],
            tables=[_changes_table(result)],
            charts=[_structures_chart(sides), _roads_chart(sides)],
            notices=vehicle_notices(Trip.from_dict(params["after"])),
            stops=map_points(result["changes"][:MOST_MAPPED], verdict=lambda row: row["after"], text=_change_text),
        )


def _changes_table(result: Json) -> Table:
    columns = [
        *bridge_columns(),
        verdict_column("before", _vehicle_name(result["before"])),
        verdict_column("after", _vehicle_name(result["after"])),
        number_column("max_gross_t", gettext("Passes at (t)"), tenths),
        Column("check", gettext("Reason"), check_label),
    ]
    return Table("changes", gettext("What changes"), columns, result["changes"], gettext("Nothing changes."))


def _structures_chart(sides: list[Json]) -> Chart:
    verdicts = VERDICT_OF_STATE.values()
    bars = []
    for side in sides:
        counts = [side["verdicts"][verdict] for verdict in verdicts]
        bars.append(Bar(_vehicle_name(side), counts, whole(side["verdicts"]["pass"])))
    series = [(verdict_label(verdict), verdict) for verdict in verdicts]
    return Chart(gettext("Structures"), bars, series)


def _roads_chart(sides: list[Json]) -> Chart:
    bars = []
    for side in sides:
        lengths_km = [side["road_km"][state] for state in VERDICT_OF_STATE]
        bars.append(Bar(_vehicle_name(side), lengths_km, f"{whole(side['road_km']['open'])} km"))
    series = [(state_label(state), verdict) for state, verdict in VERDICT_OF_STATE.items()]
    return Chart(gettext("Roads"), bars, series)


def _vehicle_name(side: Json) -> str:
    name = side["vehicle"].get("name") or gettext("Vehicle")
    return f"{name} ({tenths(side['gross_t'])} t)"


def _change_text(row: Row) -> str:
    return f"{verdict_label(row['before'])} → {verdict_label(row['after'])}"
