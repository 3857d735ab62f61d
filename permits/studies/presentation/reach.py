"""A result of reach as figures and tables."""

from collections.abc import Iterator, Sequence
from functools import partial

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from permits.engine.checks import legal
from permits.engine.decision import trip_assumptions
from permits.engine.running import run_on_trip
from permits.engine.trips import Trip
from permits.models import Study
from permits.studies.forms.network import ReachForm
from permits.studies.presentation import reach_map
from permits.studies.presentation.columns import bridge_columns, stretch_columns, verdict_column
from permits.studies.presentation.layout import Column, Layout, Table, number_column, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Row
from permits.studies.services.reach.calculation import Reach
from permits.studies.services.sweep import sweep_bridges
from permits.wording.answers import reach_answer
from permits.wording.plain import plain_reasons
from permits.wording.summaries import trip_line
from permits.wording.words import verdict_label

VERDICT_OF_STATE = {"open": "pass", "conditional": "conditional", "review": "review", "closed": "fail"}
_WITHOUT_REVIEW = ("open", "conditional")


class ReachQuestion(Question):
    """The verdict of every structure and road for one vehicle, and what it can reach from a place."""

    calculation = Reach()
    form_class = ReachForm
    lead = _("Where this vehicle can go: every structure and road of the cadastre at once.")
    template = "studies/reach.html"

    def layout(self, params: Json, result: Json) -> Layout:
        trip = Trip.from_dict(params)
        tables = [_bridges_table(trip, result["bridges"]), _roads_table(result)]
        if result["origin"]:
            tables.insert(1, _towns_table(result))
        notes = [
            gettext(
                "A stretch runs between junctions, and takes the worst verdict of its structures and restrictions."
            ),
            gettext("A stretch with no survey needs a review. A structure on several roads shows its worst verdict."),
            gettext(
                "“Passes at” scales every axle alike, as under More options. Otherwise a weight changes the cargo."
            ),
            gettext("This is not a permit. Check the trip itself before you travel."),
        ]
        if any(row["reached"] == "unconnected" for row in result["towns"]):
            notes.insert(0, gettext("Staff can mend the gaps of the road file under Road network."))
        return Layout(
            stats=_stats(result),
            tables=tables,
            notices=[*_answer(trip, result), *vehicle_notices(trip), ("", _summary(result))],
            notes=notes,
            links=[("GeoJSON", "geojson")],
        )

    def other_format(self, name: str, study: Study, request: HttpRequest) -> HttpResponse | None:
        if name != "geojson":
            return None
        return JsonResponse(
            reach_map.collection(study.result)
            | {"vehicle": study.params["vehicle"], "gross_t": study.result["gross_t"]},
            content_type="application/geo+json",
            headers={"Content-Disposition": f'attachment; filename="{self.file_stem(study.params)}.geojson"'},
            json_dumps_params={"separators": (",", ":")},
        )


def state_label(state: str) -> str:
    return {
        "open": pgettext("road", "Open"),
        "conditional": pgettext("road", "Conditional"),
        "review": pgettext("road", "Needs review"),
        "closed": pgettext("road", "Closed"),
    }[state]


def vehicle_notices(trip: Trip) -> list[tuple[str, str]]:
    """What holds on any road."""
    if legal.is_ordinary(trip):
        text = gettext("This vehicle needs no permit. Its structural verdicts are advice, and close no road.")
        return [("info", text)]
    findings = run_on_trip(trip, None).findings
    notices = [(str(finding.outcome), finding.message) for finding in findings if finding.outcome != "pass"]
    return notices + [("info", note.message) for note in trip_assumptions(trip) if note.is_presumption]


def _answer(trip: Trip, result: Json) -> list[tuple[str, str]]:
    """The plain answer, with its tone. The notices after it say why the law refuses a vehicle on every road."""
    if any(finding.outcome == "fail" for finding in run_on_trip(trip, None).findings):
        return [("fail", gettext("This truck may not use any road as it is."))]
    road_km = result["road_km"]
    passing = [row for row in result["bridges"] if row["verdict"] in ("pass", "conditional")]
    presuming = sum(row.get("presumed", False) for row in passing)
    answer = reach_answer(
        open_km=sum(road_km[state] for state in _WITHOUT_REVIEW),
        review_km=road_km["review"],
        closed_km=road_km["closed"],
        presuming=presuming,
    )
    return [("warning" if answer.caveat else "info", str(answer))]


def _stats(result: Json) -> list[tuple[str, str]]:
    stats = [(f"{whole(result['road_km'][state])} km", state_label(state)) for state in VERDICT_OF_STATE]
    if origin := result["origin"]:
        reached_km = sum(origin["road_km"][state] for state in _WITHOUT_REVIEW)
        towns_reached = sum(row["reached"] in _WITHOUT_REVIEW for row in result["towns"])
        stats.append((f"{whole(reached_km)} km", gettext("Reached with no review")))
        stats.append(
            (f"{whole(towns_reached)} / {whole(len(result['towns']))}", gettext("Towns reached with no review"))
        )
    return stats


def _summary(result: Json) -> str:
    counts = result["verdicts"]
    tally = ", ".join(f"{verdict_label(verdict)}: {whole(counts[verdict])}" for verdict in VERDICT_OF_STATE.values())
    return f"{trip_line(result)}. {gettext('Structures')} – {tally}."


def _bridges_table(trip: Trip, rows: Sequence[Row]) -> Table:
    columns = [
        *bridge_columns(),
        verdict_column("verdict", gettext("Verdict")),
        number_column("max_gross_t", gettext("Passes at (t)"), tenths),
        Column("class_needed", gettext("Class needed")),
        Column("reason", gettext("Reason")),
    ]
    empty = gettext("There are no bridges on record yet.")
    return Table("bridges", gettext("Structures"), columns, rows, empty, complete=partial(_with_reasons, trip))


def _with_reasons(trip: Trip, rows: Sequence[Row]) -> Iterator[Row]:
    bridge_ids = [row["id"] for row in rows]
    worst = {swept.bridge.id: swept.worst(trip) for swept in sweep_bridges(bridge_ids)}
    for row in rows:
        now = worst.get(row["id"])
        # The record may have changed since, and then its reason would be for another verdict.
        if now and now.verdict == row["verdict"]:
            yield row | {
                "class_needed": now.class_needed,
                "missing": now.missing,
                "reason": plain_reasons(now.as_stored())[0],
            }
        else:
            yield row


def _roads_table(result: Json) -> Table:
    columns = [*stretch_columns(), Column("state", gettext("Verdict"), state_label, tone=VERDICT_OF_STATE.get)]
    if result["origin"]:
        columns.append(_reached_column())
    return Table("roads", gettext("Roads"), columns, result["roads"])


def _towns_table(result: Json) -> Table:
    title = gettext("From {place}").format(place=result["origin"]["place"])
    columns = [
        Column("town", gettext("Town")),
        _reached_column(),
        number_column("km", gettext("Distance (km)"), tenths),
    ]
    return Table("towns", title, columns, result["towns"])


def _reached_column() -> Column:
    return Column("reached", gettext("Way there"), _reached_label, tone=VERDICT_OF_STATE.get)


def _reached_label(state: str) -> str:
    if state == "unconnected":
        return gettext("Not joined in the road file")
    return gettext("Out of reach") if state == "closed" else state_label(state)
