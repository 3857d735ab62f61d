"""A result of reach as figures, a chart and tables."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext, pgettext

from inventory.network.messages import local_km
from permits.engine.checks import escort, legal
from permits.engine.trips import Trip
from permits.studies.presentation.columns import bridge_columns, verdict_column
from permits.studies.presentation.layout import Column, Report, Row, Table, figure, tenths, whole
from permits.studies.services.calculation import Json
from permits.studies.services.sweep import swept
from permits.wording.summaries import trip_line
from permits.wording.words import verdict_label

TONES = {"open": "pass", "conditional": "conditional", "review": "review", "closed": "fail"}


def state_label(state: str) -> str:
    return {
        "open": pgettext("road", "Open"),
        "conditional": pgettext("road", "Conditional"),
        "review": pgettext("road", "Needs review"),
        "closed": pgettext("road", "Closed"),
    }[state]


def _reached_label(state: str) -> str:
    return gettext("Out of reach") if state == "closed" else state_label(state)


def report(params: Json, result: Json) -> Report:
    trip, origin = Trip.from_dict(params), result["origin"]
    stats = [(f"{whole(result['road_km'][state])} km", state_label(state)) for state in TONES]
    if origin:
        sure = origin["road_km"]["open"] + origin["road_km"]["conditional"]
        towns = sum(row["reached"] in ("open", "conditional") for row in result["towns"])
        stats.append((f"{whole(sure)} km", gettext("Reached with no review")))
        stats.append((f"{whole(towns)} / {whole(len(result['towns']))}", gettext("Towns reached with no review")))
    tally = ", ".join(f"{verdict_label(verdict)}: {whole(result['verdicts'][verdict])}" for verdict in TONES.values())
    notices = [("", f"{trip_line(result)}. {gettext('Structures')} – {tally}."), *vehicle_notices(trip)]
    notes = [
        gettext("A stretch runs between junctions, and takes the worst verdict of its structures and restrictions."),
        gettext("A stretch with no survey needs a review. A structure on several roads shows its worst verdict."),
        gettext("This is not a permit. Check the trip itself before you travel."),
    ]
    tables = [_bridges(trip, result["bridges"]), _roads(result["roads"], bool(origin))]
    if origin:
        where = [Column("town", gettext("Town")), _reached(), figure("km", gettext("Distance (km)"), tenths)]
        tables.insert(1, Table("towns", gettext("From {place}").format(place=origin["place"]), where, result["towns"]))
    return Report(stats, tables, notices=notices, notes=notes, links=[("GeoJSON", "geojson")])


def vehicle_notices(trip: Trip) -> list[tuple[str, str]]:
    """What holds on any road."""
    if legal.is_ordinary(trip):
        return [
            ("info", gettext("This vehicle needs no permit. Its structural verdicts are advice, and close no road."))
        ]
    findings = (*legal.check(trip).findings, *escort.check(trip).findings)
    return [(str(finding.outcome), finding.message) for finding in findings if finding.outcome != "pass"]


def _reached() -> Column:
    return Column("reached", gettext("Way there"), _reached_label, tone=TONES.get)


def _bridges(trip: Trip, rows: Sequence[Row]) -> Table:
    def with_reasons(shown: Sequence[Row]) -> Iterator[Row]:
        worst = {one.bridge.id: one.worst(trip) for one in swept([row["id"] for row in shown])}
        for row in shown:
            # The record may have changed since, and then its reason would be for another verdict.
            if (now := worst.get(row["id"])) and now.verdict == row["verdict"]:
                row = row | {"class_needed": now.class_needed, "missing": now.missing, "reason": now.reason.message}
            yield row

    shown = [
        *bridge_columns(),
        verdict_column("verdict", gettext("Verdict")),
        figure("max_gross_t", gettext("Passes at (t)"), tenths),
        Column("class_needed", gettext("Class needed")),
        Column("reason", gettext("Reason")),
    ]
    empty = gettext("There are no bridges on record yet.")
    return Table("bridges", gettext("Structures"), shown, rows, empty, with_reasons)


def _roads(rows: Sequence[Row], from_origin: bool) -> Table:
    shown = [
        Column("road", gettext("Road")),
        figure("km_from", gettext("From km"), local_km),
        figure("km_to", gettext("To km"), local_km),
        Column("state", gettext("Verdict"), state_label, tone=TONES.get),
    ]
    return Table("roads", gettext("Roads"), [*shown, _reached()] if from_origin else shown, rows)
