"""Each bridge's ledger: the crossings that permits have allowed, and the share of its fatigue life that they take."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext_lazy as _

from analysis import InputError
from inventory.network.legs import parse_route
from inventory.network.scan import scan
from inventory.records import BridgeRecord
from permits.engine.policies import policy_from_dict
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import parse_vehicle
from permits.models import Permit
from permits.studies import selectors
from permits.studies.services.calculation import Calculation, Json, Progress, Row, bridge_row, chunks
from permits.studies.services.fatigue import allowed_cycles
from permits.studies.services.permitted_trips import PermittedTrips, permitted_trips

PERMITS_PER_PART = 500
WARNING_YEARS = 5
FORESEEN_YEARS = 500
_COUNTS = ("crossings", "to_come", "tonnes")
_SHARES_OF_LIFE = ("used", "committed", "per_day")


class Ledger(Calculation):
    """An entry is one permit on one bridge. A part adds up the entries of its permits, bridge by bridge."""

    name = "ledger"
    title = _("Ledger of crossings")

    def split(self, params: Json) -> list[Any]:
        return chunks(selectors.permit_ids_by_route(params["since"]), PERMITS_PER_PART)

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        rows: dict[int | None, Row] = {}
        entries = []
        left_out = 0
        by_route = selectors.permits_by_route(task)
        # Nobody reports which bridges a network permit's vehicle crosses.
        networks = len(by_route.pop("", ()))
        for done, (route, permits) in enumerate(by_route.items()):
            progress(done, len(by_route))
            try:
                decks = _decks_crossed(route, only_code=params["bridge"])
            except InputError:
                left_out += len(permits)
                continue
            for bridge, entry in _entries(params, permits, decks):
                row = rows.setdefault(bridge.id, bridge_row(bridge))
                _add_to(row, entry | {"permits": 1})
                if params["bridge"]:
                    entries.append(entry)
        return {"bridges": list(rows.values()), "entries": entries, "left_out": left_out, "networks": networks}

    def merge(self, params: Json, results: list[Any]) -> Json:
        rows: dict[int, Row] = {}
        entries = []
        for result in results:
            entries += result["entries"]
            for row in result["bridges"]:
                if row["id"] in rows:
                    _add_to(rows[row["id"]], row)
                else:
                    rows[row["id"]] = dict(row)
        bridges = [_with_forecast(row, params) for row in rows.values()]
        return {
            "bridges": sorted(bridges, key=_most_urgent_first),
            "entries": sorted(entries, key=lambda entry: entry["number"], reverse=True),
            "left_out": sum(result["left_out"] for result in results),
            "networks": sum(result.get("networks", 0) for result in results),
        }


def _decks_crossed(route: str, only_code: str | None) -> Counter[BridgeRecord]:
    """How many times the route crosses each deck.

    On today's records, so that a bridge recorded since is charged with the crossings that it did carry.
    """
    crossings = scan(parse_route(route)).crossings
    decks = (crossing.bridge for crossing in crossings if crossing.relation != "over")
    return Counter(bridge for bridge in decks if only_code in (None, bridge.code))


def _entries(
    params: Json, permits: Sequence[Permit], decks: Counter[BridgeRecord]
) -> Iterator[tuple[BridgeRecord, Row]]:
    """One for each of a route's permits on each of its decks."""
    if not decks:
        return
    policy = policy_from_dict(params["policy"])
    today = date.fromisoformat(params["today"])
    since = date.fromisoformat(params["since"]) if params["since"] else None
    # The permits of one route are mostly for the same few vehicles.
    cycles_by_trip: dict[Trip, list[float | None]] = {}
    for permit in permits:
        trips = permitted_trips(permit, today=today, since=since, per_day=params["trips_per_day"])
        if not trips.made and not trips.to_come:
            continue
        trip = Trip(parse_vehicle(permit.request.spec), Terms(today), policy)
        if trip not in cycles_by_trip:
            cycles_by_trip[trip] = [allowed_cycles(trip, bridge) for bridge in decks]
        about_permit = _permit_columns(permit, trip, today)
        for (bridge, times), cycles in zip(decks.items(), cycles_by_trip[trip], strict=True):
            yield bridge, about_permit | _wear(trips, times, trip.gross_t, cycles)


def _permit_columns(permit: Permit, trip: Trip, today: date) -> Row:
    return {
        "number": permit.number,
        "request": permit.request_id,
        "status": str(permit.status_on(today)),
        "carrier": permit.carrier.name,
        "vehicle": trip.vehicle.name,
        "heaviest_t": trip.gross_t,
        "valid_from": permit.valid_from.isoformat(),
        "valid_until": permit.valid_until.isoformat(),
    }


def _wear(trips: PermittedTrips, times_per_trip: int, gross_t: float, cycles: float | None) -> Row:
    """A permit's crossings of one deck and, by Miner's rule, their share of the `cycles` that the deck can take."""
    made = times_per_trip * trips.made
    to_come = times_per_trip * trips.to_come
    counts = {"crossings": made, "to_come": to_come, "tonnes": made * gross_t}
    if cycles is None:
        return counts | dict.fromkeys(_SHARES_OF_LIFE)
    life = max(cycles, 1)
    return counts | {
        "used": made / life,
        "committed": (made + to_come) / life,
        "per_day": times_per_trip * trips.per_day / life,
    }


def _add_to(row: Row, more: Row) -> None:
    """A share stays None until some entry has fatigue data."""
    for key in ("permits", *_COUNTS, *_SHARES_OF_LIFE):
        if more[key] is None:
            row.setdefault(key, None)
        else:
            row[key] = (row.get(key) or 0) + more[key]
    row["heaviest_t"] = max(row.get("heaviest_t", 0), more["heaviest_t"])


def _with_forecast(row: Row, params: Json) -> Row:
    """With the day on which its cycles end if today's permits are renewed, and whether that calls for a warning."""
    days_left = _days_left(row["used"], row.pop("per_day"))
    runs_out_on = None
    if days_left is not None and days_left <= 365 * FORESEEN_YEARS and row["used"] < 1:
        today = date.fromisoformat(params["today"])
        runs_out_on = (today + timedelta(days=int(days_left))).isoformat()
    ends_soon = days_left is not None and days_left <= 365 * WARNING_YEARS
    mostly_committed = bool(row["committed"]) and 100 * row["committed"] >= params["warn_at"]
    counts = {key: round(row[key], 3) for key in _COUNTS}
    return row | counts | {"runs_out_on": runs_out_on, "warning": ends_soon or mostly_committed}


def _days_left(used: float | None, used_per_day: float | None) -> float | None:
    """None with no fatigue data, or where no permit is using the rest."""
    if used is None:
        return None
    if used >= 1:
        return 0
    return (1 - used) / used_per_day if used_per_day else None


def _most_urgent_first(row: Row) -> tuple[Any, ...]:
    return not row["warning"], -(row["committed"] or 0), -row["crossings"], row["code"]
