"""What to survey next: the records whose gaps send most trips to an engineer."""

from collections import Counter, defaultdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inventory.network.messages import local_km
from inventory.network.ranges import merged
from permits.engine import Decision
from permits.models import Study
from permits.studies.presentation import field_sheets
from permits.studies.presentation.columns import bridge_columns, bridge_row, fields_text, stops
from permits.studies.presentation.layout import Bar, Chart, Column, Report, Row, Table, figure, whole
from permits.studies.presentation.question import Question
from permits.studies.services import demand
from permits.studies.services.calculation import Json, Progress
from permits.wording.words import field_label

MOST_MAPPED = 300


class SurveyNext(Question):
    """Rank incomplete records by the referrals that each missing field causes."""

    name = "survey-next"
    title = _("What to survey next")
    lead = _("The records whose gaps send most trips to an engineer, and what to measure on each.")
    form_class = demand.DemandForm

    def split(self, params: Json) -> list[Any]:
        return demand.split(params)

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        decided = list(demand.decided(params, task, progress))
        trips = sum(wanted.times for wanted in decided)
        referred = [_gaps(one.decision) | {"times": one.times} for one in decided if one.decision.decision == "refer"]
        return {"trips": trips, "left_out": demand.count_of(task) - trips, "referred": referred}

    def merge(self, params: Json, results: list[Any]) -> Json:
        referred = [trip for result in results for trip in result["referred"]]
        bridges = _bridges(referred)
        fields: Counter[str] = Counter()
        for trip in referred:
            fields.update(dict.fromkeys({field for row in trip["bridges"] for field in row["missing"]}, trip["times"]))
        records = Counter(field for row in bridges for field in row["missing"])
        return {
            "trips": sum(result["trips"] for result in results),
            "left_out": sum(result["left_out"] for result in results),
            "referred": sum(trip["times"] for trip in referred),
            "for_gaps": sum(trip["times"] for trip in referred if trip["bridges"] or trip["stretches"]),
            "bridges": bridges,
            "fields": [
                {"field": field, "referrals": count, "records": records[field]}
                for field, count in sorted(fields.items(), key=lambda item: (-item[1], item[0]))
            ],
            "stretches": _stretches(referred),
        }

    def report(self, params: Json, result: Json) -> Report:
        referrals = figure("referrals", gettext("Referrals"))
        bridges = [
            *bridge_columns(),
            referrals,
            figure("alone", gettext("As the only cause")),
            Column("missing", gettext("What to record"), fields_text),
        ]
        fields = [Column("field", gettext("Field"), field_label), referrals, figure("records", gettext("Records"))]
        stretches = [
            Column("road", gettext("Road")),
            figure("km_from", gettext("From km"), local_km),
            figure("km_to", gettext("To km"), local_km),
            referrals,
        ]
        bars = [Bar(field_label(row["field"]), [row["referrals"]], whole(row["referrals"])) for row in result["fields"]]
        none = gettext("No gap in a record causes a referral.")
        return Report(
            stats=[
                (whole(result["trips"]), gettext("Trips")),
                (whole(result["referred"]), gettext("Would be referred today")),
                (whole(result["for_gaps"]), gettext("With a gap among the causes")),
                (whole(len(result["bridges"])), gettext("Records to complete")),
            ],
            tables=[
                Table("bridges", gettext("Structures"), bridges, result["bridges"], none),
                Table("fields", gettext("Fields"), fields, result["fields"]),
                Table("stretches", gettext("Roads with no survey"), stretches, result["stretches"]),
            ],
            charts=[Chart(gettext("Referrals in which each field was missing"), bars)],
            notices=demand.notices(params, result),
            notes=[
                gettext("Each trip is decided again on today's records, so a bridge drops out once it is surveyed."),
                gettext("A complete record gives a definite verdict, which may still be a refusal."),
            ],
            stops=stops(result["bridges"][:MOST_MAPPED], lambda row: "review", lambda row: fields_text(row["missing"])),
            links=[(gettext("Field sheets"), "sheets")] if result["bridges"] else [],
        )

    def other_format(self, name: str, study: Study, request: HttpRequest) -> HttpResponse | None:
        return field_sheets.page(request, study.result["bridges"]) if name == "sheets" else None


def _gaps(decision: Decision) -> Json:
    """Of a referred trip: the records and stretches to survey, and how many causes it has in all."""
    stopping = {assessment.bridge.code for assessment in decision.bridges if assessment.binding}
    bridges: dict[str, Row] = {}
    for assessment in decision.bridges:
        if assessment.binding and assessment.missing:
            row = bridges.setdefault(assessment.bridge.code, bridge_row(assessment.bridge) | {"missing": []})
            row["missing"] = list(dict.fromkeys((*row["missing"], *assessment.missing)))
    others = [finding for finding in decision.findings if finding.stops]
    stretches = [
        [finding.values["road"], *sorted((finding.values["km_from"], finding.values["km_to"]))]
        for finding in others
        if finding.code == "unsurveyed"
    ]
    return {"bridges": list(bridges.values()), "stretches": stretches, "causes": len(stopping) + len(others)}


def _bridges(referred: list[Json]) -> list[Row]:
    rows: dict[int, Row] = {}
    for trip in referred:
        for met in trip["bridges"]:
            row = rows.setdefault(met["id"], met | {"referrals": 0, "alone": 0, "by_field": Counter()})
            row["referrals"] += trip["times"]
            row["alone"] += trip["times"] if trip["causes"] == 1 else 0
            row["by_field"].update(dict.fromkeys(met["missing"], trip["times"]))
    for row in rows.values():
        row |= {"missing": [field for field, _ in row["by_field"].most_common()], "by_field": dict(row["by_field"])}
    return sorted(rows.values(), key=lambda row: (-row["referrals"], -row["alone"], row["code"]))


def _stretches(referred: list[Json]) -> list[Row]:
    by_road = defaultdict(list)
    for number, trip in enumerate(referred):
        for road, low_km, high_km in trip["stretches"]:
            by_road[road].append((low_km, high_km, number))
    rows: list[Row] = []
    for road, ranges in by_road.items():
        for low_km, high_km in merged(found[:2] for found in ranges):
            trips = {number for low, high, number in ranges if low_km <= low <= high_km}
            referrals = sum(referred[number]["times"] for number in trips)
            rows.append({"road": road, "km_from": low_km, "km_to": high_km, "referrals": referrals})
    return sorted(rows, key=lambda row: (-row["referrals"], row["road"], row["km_from"]))
