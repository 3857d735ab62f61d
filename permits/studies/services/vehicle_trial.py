"""A new type of vehicle on the whole cadastre, beside one that already travels."""

from collections import Counter
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.engine.findings import RANK
from permits.engine.trips import Trip
from permits.routing.forms import DEFAULT_VEHICLE, OWN_AXLES
from permits.studies.forms.base import VehicleField, VehicleForm
from permits.studies.presentation.columns import bridge_columns, stops, verdict_column
from permits.studies.presentation.layout import Bar, Chart, Column, Report, Table, figure, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.presentation.reach import TONES, state_label, vehicle_notices
from permits.studies.services.calculation import Json, Progress
from permits.studies.services.reach.calculation import Reach
from permits.wording.words import check_label, verdict_label

MOST_MAPPED = 1000
_SIDES = ("before", "after")


class VehicleTrialForm(VehicleForm):
    main_fields = ("vehicle", "gross_t", "against", "presume_class")

    vehicle = VehicleField((OWN_AXLES, _("Another, axle by axle…")), label=_("New vehicle"), initial="rt-91-30")
    against = VehicleField(label=_("Vehicle to compare with"), initial=DEFAULT_VEHICLE)

    def params(self) -> Json:
        new = self.trip()
        trips = replace(new, vehicle=self.cleaned_data["against"]), new
        return {side: trip.as_dict() | {"origin": None} for side, trip in zip(_SIDES, trips, strict=True)}


class VehicleTrial(Question):
    """Put a new type of vehicle on the whole cadastre, and list the verdicts that differ from another's."""

    name = "vehicle-trial"
    title = _("Vehicle trial")
    lead = _("A new type of vehicle on the whole cadastre, beside one that already travels.")
    form_class = VehicleTrialForm
    reads_requests = False
    quick_parts = 3
    reach = Reach()

    def split(self, params: Json) -> list[Any]:
        return self.reach.split(params["after"])

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        return {
            "before": self.reach.run(params["before"], task, lambda done, total: progress(done, 2 * total)),
            "after": self.reach.run(params["after"], task, lambda done, total: progress(total + done, 2 * total)),
        }

    def merge(self, params: Json, results: list[Any]) -> Json:
        sides = {side: self.reach.merge(params[side], [result[side] for result in results]) for side in _SIDES}
        before = {row["id"]: row["verdict"] for row in sides["before"]["bridges"]}
        changes = [
            {key: value for key, value in row.items() if key != "verdict"} | {"before": was, "after": row["verdict"]}
            for row in sides["after"]["bridges"]
            if (was := before.get(row["id"], row["verdict"])) != row["verdict"]
        ]
        worse = Counter(RANK[row["after"]] > RANK[row["before"]] for row in changes)
        kept = ("vehicle", "gross_t", "verdicts", "road_km")
        summaries = {side: {key: result[key] for key in kept} for side, result in sides.items()}
        return summaries | {"worse": worse[True], "better": worse[False], "changes": changes}

    def report(self, params: Json, result: Json) -> Report:
        names = {side: _name(result[side]) for side in _SIDES}
        changes = [
            *bridge_columns(),
            *(verdict_column(side, names[side]) for side in _SIDES),
            figure("max_gross_t", gettext("Passes at (t)"), tenths),
            Column("check", gettext("Reason"), check_label),
        ]
        bridges, roads = [], []
        for side in _SIDES:
            verdicts, km = result[side]["verdicts"], result[side]["road_km"]
            bridges.append(Bar(names[side], [verdicts[tone] for tone in TONES.values()], whole(verdicts["pass"])))
            roads.append(Bar(names[side], [km[state] for state in TONES], f"{whole(km['open'])} km"))
        return Report(
            stats=[
                (" → ".join(bar.text for bar in bridges), gettext("Structures that pass")),
                (" → ".join(whole(bar.values[0]) for bar in roads), gettext("Km open")),
                (whole(result["worse"]), gettext("Worse for the new vehicle")),
                (whole(result["better"]), gettext("Better for the new vehicle")),
            ],
            tables=[Table("changes", gettext("What changes"), changes, result["changes"], gettext("Nothing changes."))],
            charts=[
                Chart(gettext("Structures"), bridges, [(verdict_label(tone), tone) for tone in TONES.values()]),
                Chart(gettext("Roads"), roads, [(state_label(state), tone) for state, tone in TONES.items()]),
            ],
            notices=vehicle_notices(Trip.from_dict(params["after"])),
            stops=stops(
                result["changes"][:MOST_MAPPED],
                lambda row: row["after"],
                lambda row: " → ".join(verdict_label(row[side]) for side in _SIDES),
            ),
        )


def _name(side: Json) -> str:
    return f"{side['vehicle'].get('name') or gettext('Vehicle')} ({tenths(side['gross_t'])} t)"
