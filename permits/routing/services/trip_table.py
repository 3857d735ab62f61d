"""A table of trips, each planned and decided as if it had been asked for alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from django.utils.translation import gettext

from analysis import InputError
from inventory.errors import explain
from inventory.importers import values
from inventory.importers.columns import header_key
from inventory.importers.files.table import Table
from permits.engine.trips import Trip
from permits.engine.vehicles import load_vehicle
from permits.routing.services.planner import plan_trip
from permits.routing.services.routed_trip import RoutedTrip

_FIELDS = {"origem": "from", "destino": "to", "rota": "route", "veiculo": "vehicle"}
_FIELDS |= {field: field for field in _FIELDS.values()}


class TripRow(NamedTuple):
    """It has a `routed` trip, or else an `error`."""

    number: int
    asked: dict[str, str]
    routed: RoutedTrip | None = None
    error: str = ""

    def as_dict(self) -> dict[str, Any]:
        places: dict[str, str] = {field: self.asked[field] for field in ("from", "to") if field in self.asked}
        answer = self.routed.as_dict() if self.routed else {"error": self.error}
        return {"row": self.number, **places, **answer}


def decide_rows(trip: Trip, table: Table) -> Iterator[TripRow]:
    """One for each row, in order. `trip` gives the terms, the policy, and the vehicle of a row that names none."""
    fields = [_FIELDS.get(header_key(header)) for header in table.headers]
    if "route" not in fields and not {"from", "to"} <= set(fields):
        raise InputError("A table of trips needs the columns from and to, or route.")
    for header, field in zip(table.headers, fields, strict=True):
        if field and fields.count(field) > 1:
            raise InputError("The column {column} appears twice. Remove or rename one.", column=repr(header))

    ragged = {number for number, _ in table.ragged}
    for number, cells in sorted([*table.rows, *table.ragged], key=lambda row: row[0]):
        if number in ragged:
            yield TripRow(number, {}, error=gettext("The row has too few or too many fields."))
            continue
        asked: dict[str, str] = {}
        try:
            for field, cell in zip(fields, cells, strict=False):
                if field and not values.is_blank(cell):
                    asked[field] = values.text(cell).strip()
            yield TripRow(number, asked, _planned(trip, asked))
        except InputError as error:
            yield TripRow(number, asked, error=explain(error))


def _planned(trip: Trip, asked: dict[str, str]) -> RoutedTrip:
    if "vehicle" in asked:
        trip = replace(trip, vehicle=load_vehicle(asked["vehicle"]))
    return plan_trip(trip, route=asked.get("route"), origin=asked.get("from"), destination=asked.get("to"))
