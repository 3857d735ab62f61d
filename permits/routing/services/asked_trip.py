"""A trip as someone asked for it. Every address, file and remedy of the trip page is made from one of these."""

import datetime
import json
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, fields, replace
from typing import Any

from django.core import signing
from django.utils import timezone

from analysis import InputError
from inventory.network.legs import parse_route, route_text
from inventory.network.matching import Match
from inventory.network.records import RouteProblem
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import VehicleSpec, parse_vehicle
from permits.engine.vehicles.changes import changes_between, with_changes
from permits.routing.services.planner import plan_trip, return_trip
from permits.routing.services.routed_trip import RoutedTrip
from permits.selectors import current_policy, presumed_owners

DEFAULT_VEHICLE = "rt-74-25"
OWN_AXLES = "own"
SIZE_FIELDS = ("length_m", "width_m", "height_m")
Vehicles = Mapping[str, VehicleSpec]  # those that the asker may name, by key
_TRACK_SALT = "matched track"


@dataclass(frozen=True)
class MatchedTrack:
    """What a track file came to on the roads. Unlike the file, it fits in an address."""

    filename: str
    out: Match
    back: Match | None = None

    def token(self) -> str:
        ways = [
            (route_text(way.legs), [astuple(problem) for problem in way.problems], way.dropped_fixes)
            for way in (self.out, self.back)
            if way
        ]
        return signing.Signer(salt=_TRACK_SALT).sign_object([self.filename, ways], compress=True)

    @classmethod
    def from_token(cls, token: str) -> "MatchedTrack":
        try:
            filename, ways = signing.Signer(salt=_TRACK_SALT).unsign_object(token)
        except signing.BadSignature:
            raise InputError("The track in this address cannot be read. Choose its file again.") from None
        matches = [
            Match(parse_route(route), tuple(RouteProblem(*problem) for problem in problems), dropped_fixes)
            for route, problems, dropped_fixes in ways
        ]
        return cls(filename, *matches)


@dataclass(frozen=True, kw_only=True)
class AskedTrip:
    """Its fields are those of the trip page's form. Beside a route or a track, the places only name its stops."""

    by: str = "places"
    origin: str = ""
    destination: str = ""
    via: tuple[str, ...] = ()
    route: str = ""
    matched: MatchedTrack | None = None

    vehicle: str = DEFAULT_VEHICLE
    axle_loads_t: tuple[float, ...] = ()
    spacings_m: tuple[float, ...] = ()
    loading: Mapping[str, Any] = field(default_factory=dict)  # a remedy's changes to the vehicle's file
    gross_t: float | None = None
    length_m: float | None = None
    width_m: float | None = None
    height_m: float | None = None

    permit: str = ""
    escorted: bool = False
    date: datetime.date | None = None
    end_date: datetime.date | None = None
    presume_class: str = ""
    presume_consent: str = ""

    returns: bool = False
    return_route: str = ""
    return_vehicle: str = ""
    return_loading: Mapping[str, Any] = field(default_factory=dict)
    return_gross_t: float | None = None
    return_date: datetime.date | None = None

    @property
    def places(self) -> list[str]:
        return [self.origin, *self.via, self.destination] if self.origin and self.destination else []

    @property
    def sizes(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in SIZE_FIELDS if getattr(self, name)}

    @property
    def returns_as_it_went(self) -> bool:
        """Whether it has a way back with the same load, on the same days."""
        return self.returns and not any(
            (self.return_vehicle, self.return_loading, self.return_gross_t, self.return_date)
        )

    def query(self) -> dict[str, str]:
        """As an address holds it. The form reads this back as an equal trip, in either language."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: query_text(value) for name, value in values.items() if value}

    def chosen_vehicle(self, vehicles: Vehicles) -> VehicleSpec:
        """As it was picked or typed, before any other loading, size or weight."""
        if self.vehicle == OWN_AXLES:
            return parse_vehicle({"axle_loads_t": self.axle_loads_t, "spacings_m": self.spacings_m})
        return vehicles[self.vehicle]

    def trips(self, vehicles: Vehicles) -> tuple[Trip, Trip | None]:
        """The way out and the way back, as the engine takes them. Raises InputError."""
        terms = Terms(
            start=self.date or timezone.localdate(),
            end=self.end_date,
            permit=permit_kind(self.permit, escorted=self.escorted),
            escorted=self.escorted,
            presumed_class=self.presume_class or None,
            presumed_consent=presumed_owners([self.presume_consent]) if self.presume_consent else (),
        )
        vehicle = with_changes(self.chosen_vehicle(vehicles), {**self.loading, **self.sizes})
        out = Trip(vehicle, terms, current_policy())
        if self.gross_t:
            out = out.loaded_to(self.gross_t)
        if not self.returns:
            return out, None
        returning = with_changes(self._returning(out, vehicles), self.return_loading)
        return out, return_trip(out, returning, self.return_gross_t, self.return_date)

    def _returning(self, out: Trip, vehicles: Vehicles) -> VehicleSpec:
        return vehicles[self.return_vehicle] if self.return_vehicle else out.vehicle

    def routed(self, vehicles: Vehicles) -> RoutedTrip:
        """Raises InputError."""
        out, back = self.trips(vehicles)
        if self.by == "places":
            return plan_trip(out, origin=self.origin, via=self.via, destination=self.destination, back=back)
        if self.matched:
            back_track = self.matched.back if back else None
            return plan_trip(out, track=self.matched.out, back=back, back_route=back_track)
        return plan_trip(out, route=self.route, named=self.places, back=back, back_route=self.return_route or None)

    def with_vehicle(self, vehicle: VehicleSpec, vehicles: Vehicles, *, on_return: bool) -> "AskedTrip":
        """The same trip with one way's vehicle loaded or set up as this one is."""
        if on_return:
            returning = self._returning(self.trips(vehicles)[0], vehicles)
            return replace(self, return_loading=changes_between(returning, vehicle), return_gross_t=None)
        changes = changes_between(self.chosen_vehicle(vehicles), vehicle)
        # A size that was typed stays in its field.
        sizes: dict[str, Any] = {name: getattr(vehicle, name) for name in self.sizes}
        loading = {name: value for name, value in changes.items() if name not in sizes}
        return replace(self, loading=loading, gross_t=None, **sizes)


def permit_kind(chosen: Any, *, escorted: bool) -> PermitKind:
    """An escorted load travels on a single-trip permit, whichever kind was chosen."""
    if escorted:
        return PermitKind.SINGLE_TRIP
    return PermitKind(chosen or PermitKind.PERIOD)


def query_text(value: Any) -> str:
    """A field's value as an address holds it."""
    match value:
        case True:
            return "on"
        case MatchedTrack():
            return value.token()
        case Mapping():
            return json.dumps(value, separators=(",", ":"), sort_keys=True)
        case float() | int():
            text = f"{value:.9f}".rstrip("0").rstrip(".")
            # In Portuguese 8.125 could be eight thousand, and is refused. 8.1250 cannot.
            return text + "0" if len(text.partition(".")[2]) == 3 else text
        case (str(), *_):
            return "\n".join(value)
        case tuple():
            return "+".join(map(query_text, value))
    return str(value)
