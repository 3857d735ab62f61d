"""What the roadside can be told of a permit issued elsewhere: its dates, its route, and what is closed on it.

Its vehicle's figures are not on record, so a posted limit is shown for the inspector to compare, and never judged.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from analysis import InputError
from inventory.choices import VehicleClass
from inventory.errors import explain
from inventory.network.legs import Leg, parse_route
from inventory.network.scan import addresses_on
from inventory.records import RestrictionRecord
from permits.engine.checks.restriction import Encounter, encounters, note_of
from permits.engine.network import NEAR_KM
from permits.engine.policies import preset
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from permits.gathering import Records, gather
from permits.models import ImportedPermit, PermitStatus
from permits.validity.causes import Cause, Place, messages_of
from permits.validity.exclusions import Exclusion, take_the_day
from permits.validity.standing import Answer, Spot, closing_answer
from permits.wording.formatting import fill

# The classes of vehicle that every holder of a permit belongs to.
_EVERY_HOLDER = (VehicleClass.ALL, VehicleClass.TRUCKS, VehicleClass.NEEDS_PERMIT)
_LIMITS = {
    "max_gross_t": gettext_noop("{limit} t gross"),
    "max_axle_t": gettext_noop("{limit} t to an axle"),
    "max_axle_group_t": gettext_noop("{limit} t to an axle group"),
    "max_height_m": gettext_noop("{limit} m high"),
    "max_width_m": gettext_noop("{limit} m wide"),
    "max_length_m": gettext_noop("{limit} m long"),
}


@dataclass(frozen=True)
class ImportedStanding:
    """As `Standing`. Its best answer is `ISSUED_ELSEWHERE`, never `VALID`."""

    permit: ImportedPermit
    status: PermitStatus
    answer: Answer
    causes: list[str] = field(default_factory=list)
    on_route: bool | None = None
    exclusions: list[Exclusion] = field(default_factory=list)
    noted: list[str] = field(default_factory=list)

    issued_elsewhere = True

    @property
    def may_travel(self) -> bool:
        return self.answer == Answer.ISSUED_ELSEWHERE

    @property
    def tone(self) -> str:
        return "warning" if self.may_travel else "error"

    @property
    def other_exclusions(self) -> list[str]:
        messages = dict.fromkeys(exclusion.message for exclusion in self.exclusions)
        return [message for message in messages if message not in self.causes]


def status_of(permit: ImportedPermit, day: date) -> PermitStatus:
    """By its dates and any revocation alone."""
    if permit.revoked_at:
        return PermitStatus.REVOKED
    if day > permit.valid_until:
        return PermitStatus.EXPIRED
    return PermitStatus.NOT_YET_VALID if day < permit.valid_from else PermitStatus.VALID


def standing_of(
    permit: ImportedPermit, spot: Spot | None = None, records: Records | None = None, moment: datetime | None = None
) -> ImportedStanding:
    """By default now, and for the route as a whole."""
    moment = timezone.localtime(moment, timezone.get_default_timezone())
    day = moment.date()
    status = status_of(permit, day)
    if status != PermitStatus.VALID:
        return ImportedStanding(permit, status, Answer(status))
    legs = parse_route(permit.route)
    try:
        trip = _trip_of_every_class(day, permit.valid_until)
        met = list(encounters(trip, gather(trip, legs, records=records).scan))
    except InputError as error:
        cause = _("Its route can no longer be followed, so its closures are not known. {cause}")
        return ImportedStanding(permit, status, Answer.SUSPENDED, [cause.format(cause=explain(error))])

    closures = list(_closures(met))
    spots = None if spot is None else [Spot(*found) for found in addresses_on(legs, spot.road, spot.km, NEAR_KM)]
    today = [closure for closure in closures if closure.restriction.minutes_on(day)]
    causes: list[str] = []
    if spots == []:
        answer = Answer.OFF_ROUTE
    elif closed := closing_answer(today, moment, spots):
        answer, causes = closed
    else:
        answer, causes = Answer.ISSUED_ELSEWHERE, list(dict.fromkeys(closure.message for closure in today))
    status = PermitStatus.SUSPENDED if take_the_day(closures, day) else status
    on_route = None if spots is None else bool(spots)
    return ImportedStanding(permit, status, answer, causes, on_route, closures, messages_of(_notes(met)))


def _trip_of_every_class(first_day: date, last_day: date) -> Trip:
    """An escorted combination, which every restriction applies to. Its weights and sizes are never used."""
    return Trip(catalogue()["rt-74-25"], Terms(first_day, last_day, "single_trip", escorted=True), preset())


def _closures(met: list[Encounter]) -> Iterator[Exclusion]:
    for encounter in met:
        closed = tuple(breach for breach in encounter.breaches if breach.code == "closed")
        if closed and encounter.restriction.applies_to in _EVERY_HOLDER:
            yield Exclusion(encounter.restriction, Place.of(encounter.place), closed)


def _notes(met: list[Encounter]) -> Iterator[Cause]:
    for encounter in met:
        place = Place.of(encounter.place)
        stretch = None if place.bridge_code else Leg(place.road, place.km_from, place.km_to)
        if text := " ".join(_left_to_the_inspector(encounter.restriction)):
            yield Cause(note_of(replace(encounter.restriction, note=text), stretch), place)


def _left_to_the_inspector(restriction: RestrictionRecord) -> Iterator[str]:
    limits = [
        fill(template, {"limit": limit})
        for name, template in _LIMITS.items()
        if (limit := getattr(restriction, name)) is not None
    ]
    if limits:
        yield _("Posted limit, to compare with the vehicle: {limits}.").format(limits="; ".join(limits))
    if restriction.closed and restriction.applies_to not in _EVERY_HOLDER:
        yield _("Closed to traffic.")
    if restriction.no_through:
        yield _("This is no through road: only a trip that begins or ends on it may use it.")
    if restriction.needs_review:
        yield _("Something here may restrict the trip, and staff must look at it.")
    if restriction.note:
        yield restriction.note
    if restriction.applies_to not in _EVERY_HOLDER:
        yield _("It applies to: {vehicles}.").format(vehicles=VehicleClass(restriction.applies_to).label)
