"""Each bridge's ledger: the crossings that permits have allowed, and the share of its fatigue life that they take."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from inventory.formfields import DateField, NumberField
from inventory.models import Bridge
from inventory.network.legs import parse_route
from inventory.network.scan import scan
from inventory.records import BridgeRecord
from inventory.text import quoted
from permits.engine.policies import policy_from_dict
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.models import Permit, PermitStatus, Study
from permits.studies.forms.base import StudyForm
from permits.studies.presentation.columns import bridge_columns, bridge_label, bridge_row
from permits.studies.presentation.layout import Bar, Chart, Column, Report, Row, Table, figure, tenths, whole
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Progress, chunks
from permits.studies.services.fatigue import allowed_cycles
from permits.studies.services.passes import trips_of
from permits.wording.formatting import local_date, local_number

PERMITS_PER_PART = 500
MOST_CHARTED = 10
WARNING_YEARS, FORESEEN_YEARS = 5, 500
_COUNTS = ("crossings", "to_come", "tonnes")
_SHARES = ("used", "committed", "per_day")


class LedgerForm(StudyForm):
    main_fields = ("bridge", "since", "trips_per_day", "warn_at")

    bridge = forms.CharField(label=_("Code of one bridge"), required=False, max_length=64)
    since = DateField(label=_("From"), required=False)
    trips_per_day = NumberField(
        label=_("Trips a day on a period permit"), min_value=0.001, max_value=999, initial=1.0, required=False
    )
    warn_at = NumberField(label=_("Warn at (% of the cycles)"), min_value=0, max_value=100, initial=80, required=False)

    def params(self) -> Json:
        values, code = self.cleaned_data, self.cleaned_data["bridge"] or None
        if code and not Bridge.objects.filter(code=code).exists():
            raise InputError("No bridge has the code {code}.", code=quoted(code))
        own = {"bridge": code, "since": values["since"] and values["since"].isoformat()}
        return super().params() | own | {name: values[name] for name in ("trips_per_day", "warn_at")}


class Ledger(Question):
    """The permitted crossings of each bridge, and the share of its fatigue cycles that they use."""

    name = "ledger"
    title = _("Ledger of crossings")
    lead = _("The crossings that permits have allowed on each bridge, and what they take of its fatigue life.")
    form_class = LedgerForm

    def split(self, params: Json) -> list[Any]:
        permits = Permit.objects.filter(valid_until__gte=params["since"] or date.min).order_by("request__route", "pk")
        return chunks(list(permits.values_list("pk", flat=True)), PERMITS_PER_PART)

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        rows: dict[int, Row] = {}
        entries, left_out = [], 0
        permits = Permit.objects.filter(pk__in=task).select_related("request", "carrier", "superseded_by")
        by_route = defaultdict(list)
        for permit in permits:
            by_route[permit.request.route].append(permit)
        for done, (route, alike) in enumerate(by_route.items()):
            progress(done, len(by_route))
            try:
                decks = Counter(one.bridge for one in scan(parse_route(route)).crossings if one.relation != "over")
            except InputError:
                left_out += len(alike)
                continue
            for bridge, entry in _entries(params, alike, decks):
                _add(rows.setdefault(bridge.id or 0, bridge_row(bridge)), entry | {"permits": 1})
                entries += [entry] if params["bridge"] else []
        return {"bridges": list(rows.values()), "entries": entries, "left_out": left_out}

    def merge(self, params: Json, results: list[Any]) -> Json:
        rows: dict[int, Row] = {}
        for part in (row for result in results for row in result["bridges"]):
            _add(rows[part["id"]], part) if part["id"] in rows else rows.setdefault(part["id"], dict(part))
        bridges = [_closed(row, params) for row in rows.values()]
        bridges.sort(key=lambda row: (not row["warning"], -(row["committed"] or 0), -row["crossings"], row["code"]))
        entries = sorted((entry for result in results for entry in result["entries"]), key=lambda e: e["number"])
        return {"bridges": bridges, "entries": entries[::-1], "left_out": sum(r["left_out"] for r in results)}

    def report(self, params: Json, result: Json) -> Report:
        rows, used = result["bridges"], figure("used", gettext("Cycles used"), _percent)
        counts = [figure("crossings", gettext("Crossings")), figure("to_come", gettext("Still permitted"))]
        code, *where = bridge_columns()
        bridges = [
            Column(code.key, code.label, link=lambda row: f"{self.url}?{urlencode({'bridge': row['code']})}"),
            *where,
            figure("permits", gettext("Permits")),
            *counts,
            figure("heaviest_t", gettext("Heaviest (t)"), tenths),
            used,
            Column("runs_out_on", gettext("Run out on"), local_date),
        ]
        tables = [Table("bridges", gettext("Structures"), bridges, rows, gettext("No permit has allowed a crossing."))]
        if result["entries"]:
            tables.insert(
                0, Table("entries", gettext("Permits"), [*_entry_columns(), *counts, used], result["entries"])
            )
        rated = [row for row in rows if row["used"] is not None]
        busiest = sorted(rows, key=lambda row: -row["crossings"])[:MOST_CHARTED]
        series = [(gettext("So far"), "plain"), (gettext("Still permitted"), "faint")]
        life = [Bar(bridge_label(r), [r["used"], r["committed"] - r["used"]], _percent(r["used"])) for r in rated]
        traffic = [Bar(bridge_label(r), [r["crossings"], r["to_come"]], whole(r["crossings"])) for r in busiest]
        return Report(
            stats=[
                (whole(len(rows)), gettext("Structures crossed")),
                (whole(sum(row["crossings"] for row in rows)), gettext("Crossings")),
                (whole(len(rated)), gettext("With fatigue data")),
                (whole(sum(row["warning"] for row in rows)), gettext("Running out of cycles")),
            ],
            tables=tables,
            charts=[
                Chart(gettext("Cycles used"), life[:MOST_CHARTED], series, 1),
                Chart(gettext("Crossings"), traffic, series),
            ],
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
        rows, code = study.result["bridges"], study.params["bridge"]
        row = rows[0] if code and rows else None
        used = _percent(row["used"]) if row and row["used"] is not None else None
        context = {"code": code, "row": row, "used": used, "notices": _warnings(study.result)}
        return render(request, "studies/ledger_figures.html", context)


def _percent(value: float) -> str:
    return f"< {local_number(1e-4, '.2%')}" if 0 < value < 1e-4 else local_number(value, ".2%")


def _entry_columns() -> list[Column]:
    return [
        Column("number", gettext("Permit"), link=lambda row: reverse("request-detail", args=[row["request"]])),
        Column("status", gettext("Status"), lambda status: str(PermitStatus(status).label)),
        Column("carrier", gettext("Carrier")),
        Column("vehicle", gettext("Vehicle")),
        figure("heaviest_t", gettext("Gross weight (t)"), tenths),
        Column("valid_from", gettext("From"), local_date),
        Column("valid_until", gettext("Until"), local_date),
    ]


def _entries(
    params: Json, permits: Sequence[Permit], decks: Counter[BridgeRecord]
) -> Iterator[tuple[BridgeRecord, Row]]:
    """On today's records, so that a bridge recorded since is charged with the crossings that it did carry."""
    wanted = {bridge: times for bridge, times in decks.items() if params["bridge"] in (None, bridge.code)}
    if not wanted:
        return
    policy, today = policy_from_dict(params["policy"]), date.fromisoformat(params["today"])
    since = params["since"] and date.fromisoformat(params["since"])
    for permit in permits:
        trips = trips_of(permit, today=today, since=since, per_day=params["trips_per_day"])
        if not trips.made and not trips.to_come:
            continue
        trip = Trip(parse_vehicle(permit.request.spec), Terms(today), policy)
        about = {"number": permit.number, "request": permit.request_id, "status": str(permit.status_on(today))}
        about |= {"carrier": permit.carrier.name, "vehicle": trip.vehicle.name, "heaviest_t": trip.gross_t}
        about |= {"valid_from": permit.valid_from.isoformat(), "valid_until": permit.valid_until.isoformat()}
        for bridge, times in wanted.items():
            made, to_come, cycles = times * trips.made, times * trips.to_come, allowed_cycles(trip, bridge)
            shares = zip(_SHARES, (made, made + to_come, times * trips.per_day), strict=True)
            counts = {"crossings": made, "to_come": to_come, "tonnes": made * trip.gross_t}
            yield bridge, about | counts | {key: None if cycles is None else n / max(cycles, 1) for key, n in shares}


def _add(row: Row, more: Row) -> None:
    for key in ("permits", *_COUNTS, *_SHARES):
        row[key] = row.get(key) if more[key] is None else (row.get(key) or 0) + more[key]
    row["heaviest_t"] = max(row.get("heaviest_t", 0), more["heaviest_t"])


def _closed(row: Row, params: Json) -> Row:
    """With the day on which its cycles end if today's permits are renewed, and whether that calls for a warning."""
    per_day, days = row.pop("per_day"), None
    if row["used"] is not None and (row["used"] >= 1 or per_day):
        days = 0 if row["used"] >= 1 else (1 - row["used"]) / per_day
    near = days is not None and days <= 365 * WARNING_YEARS
    foreseen = days is not None and days <= 365 * FORESEEN_YEARS and row["used"] < 1
    day = (date.fromisoformat(params["today"]) + timedelta(days=int(days or 0))).isoformat() if foreseen else None
    warning = near or (bool(row["committed"]) and 100 * row["committed"] >= params["warn_at"])
    return row | {key: round(row[key], 3) for key in _COUNTS} | {"runs_out_on": day, "warning": warning}


def _warnings(result: Json) -> list[tuple[str, str]]:
    found = []
    for row in (row for row in result["bridges"][:MOST_CHARTED] if row["warning"]):
        text = gettext("{bridge} has used {used} of its fatigue cycles, and {committed} with what permits still allow.")
        text = text.format(bridge=bridge_label(row), used=_percent(row["used"]), committed=_percent(row["committed"]))
        if row["runs_out_on"]:
            text += " " + gettext("At today's rate they run out on {day}.").format(day=local_date(row["runs_out_on"]))
        found.append(("error" if row["used"] >= 1 else "warning", text))
    if result["left_out"]:
        text = gettext("Permits left out, since today's roads do not carry them: {count}.")
        found.append(("warning", text.format(count=whole(result["left_out"]))))
    return found
