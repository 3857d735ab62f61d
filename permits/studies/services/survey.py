"""What to survey next: the records whose gaps send most trips to an engineer."""

from collections import Counter, defaultdict
from typing import Any

from django.utils.translation import gettext_lazy as _

from inventory.network.ranges import merged
from permits.engine import Decision
from permits.studies.services import demand
from permits.studies.services.calculation import Calculation, Json, Progress, Row, bridge_row


class SurveyNext(Calculation):
    """A part gives the gaps that each of its referred trips meets."""

    name = "survey-next"
    title = _("What to survey next")

    def split(self, params: Json) -> list[Any]:
        return demand.split(params)

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        trips = 0
        referred = []
        for wanted in demand.decide_trips(params, task, progress):
            trips += wanted.times
            if wanted.decision.decision == "refer":
                referred.append(_gaps(wanted.decision) | {"times": wanted.times})
        return {"trips": trips, "left_out": demand.count_of(task) - trips, "referred": referred}

    def merge(self, params: Json, results: list[Any]) -> Json:
        referred = [trip for result in results for trip in result["referred"]]
        bridges = _rank_bridges(referred)
        return {
            "trips": sum(result["trips"] for result in results),
            "left_out": sum(result["left_out"] for result in results),
            "referred": sum(trip["times"] for trip in referred),
            "for_gaps": sum(trip["times"] for trip in referred if trip["bridges"] or trip["stretches"]),
            "bridges": bridges,
            "fields": _rank_fields(referred, bridges),
            "stretches": _rank_stretches(referred),
        }


def _gaps(decision: Decision) -> Json:
    """Of a referred trip: the records and stretches to survey, and how many causes it has in all."""
    stopping = {assessment.bridge.code for assessment in decision.bridges if assessment.binding}
    bridges: dict[str, Row] = {}
    for assessment in decision.bridges:
        if assessment.binding and assessment.missing:
            row = bridges.setdefault(assessment.bridge.code, bridge_row(assessment.bridge) | {"missing": []})
            row["missing"] = list(dict.fromkeys((*row["missing"], *assessment.missing)))
    others = [finding for finding in decision.findings if finding.stops]
    unsurveyed = [finding.stretch for finding in others if finding.stretch and finding.code == "unsurveyed"]
    stretches = [[leg.road, leg.low_km, leg.high_km] for leg in unsurveyed]
    return {"bridges": list(bridges.values()), "stretches": stretches, "causes": len(stopping) + len(others)}


def _rank_bridges(referred: list[Json]) -> list[Row]:
    rows: dict[int, Row] = {}
    for trip in referred:
        for bridge in trip["bridges"]:
            row = rows.setdefault(bridge["id"], bridge | {"referrals": 0, "alone": 0, "by_field": Counter()})
            row["referrals"] += trip["times"]
            if trip["causes"] == 1:
                row["alone"] += trip["times"]
            for field in bridge["missing"]:
                row["by_field"][field] += trip["times"]
    for row in rows.values():
        row["missing"] = [field for field, _count in row["by_field"].most_common()]
        row["by_field"] = dict(row["by_field"])
    return sorted(rows.values(), key=lambda row: (-row["referrals"], -row["alone"], row["code"]))


def _rank_fields(referred: list[Json], bridges: list[Row]) -> list[Row]:
    """A trip counts once for a field, however many of its bridges lack it."""
    referrals: Counter[str] = Counter()
    for trip in referred:
        missing = {field for bridge in trip["bridges"] for field in bridge["missing"]}
        for field in missing:
            referrals[field] += trip["times"]
    records = Counter(field for bridge in bridges for field in bridge["missing"])
    rows: list[Row] = [
        {"field": field, "referrals": count, "records": records[field]} for field, count in referrals.items()
    ]
    return sorted(rows, key=lambda row: (-row["referrals"], row["field"]))


def _rank_stretches(referred: list[Json]) -> list[Row]:
    """Unsurveyed ranges that overlap are joined, and a trip counts once for each joined range."""
    ranges_by_road = defaultdict(list)
    for trip_number, trip in enumerate(referred):
        for road, low_km, high_km in trip["stretches"]:
            ranges_by_road[road].append((low_km, high_km, trip_number))
    rows: list[Row] = []
    for road, ranges in ranges_by_road.items():
        for from_km, to_km in merged((low_km, high_km) for low_km, high_km, _number in ranges):
            trip_numbers = {number for low_km, _high_km, number in ranges if from_km <= low_km <= to_km}
            referrals = sum(referred[number]["times"] for number in trip_numbers)
            rows.append({"road": road, "km_from": from_km, "km_to": to_km, "referrals": referrals})
    return sorted(rows, key=lambda row: (-row["referrals"], row["road"], row["km_from"]))
