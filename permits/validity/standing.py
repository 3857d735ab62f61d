"""May this vehicle travel on this permit, on this day, at this hour and at this place?

Restrictions are read from the records as they stand, so the answer does not wait for a worker.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import TextChoices
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from analysis import InputError
from inventory.network.legs import Leg, parse_route
from inventory.network.scan import addresses_on
from permits.engine import Inputs, engine_version
from permits.engine.findings import Note
from permits.engine.network import NEAR_KM
from permits.gathering import Records
from permits.models import Permit, PermitStatus
from permits.models.issued import agency_today
from permits.validity.causes import Cause, messages_of
from permits.validity.exclusions import Exclusion, exclusions_of, later_remarks, notes_on_route, take_the_day
from permits.validity.grounds import overrides_of
from permits.validity.network import at_place
from permits.validity.route import inputs_for_permit, remaining_trip, route_digest


class Spot(NamedTuple):
    """Where the vehicle is."""

    road: str
    km: float


class Answer(TextChoices):
    """In the order in which a plate's permits are listed."""

    VALID = "valid", pgettext_lazy("permit", "Valid")
    ON_ITS_NETWORK = "on_its_network", _("Valid on the open roads of its map")
    CLOSED_ELSEWHERE = "closed_elsewhere", _("Valid here, but closed elsewhere on its route")
    CLOSED_PART_OF_DAY = "closed_part_of_day", _("Valid now, but not at all hours today")
    RECHECKING = "rechecking", _("Its route has changed, and it is being checked again")
    ISSUED_ELSEWHERE = "issued_elsewhere", _("Issued elsewhere, and within its dates")
    CLOSED_HERE = "closed_here", _("Not valid here now")
    CLOSED_NOW = "closed_now", _("Part of its route is closed now")
    CLOSED_TODAY = "closed_today", _("Part of its route is closed today")
    SUSPENDED = "suspended", pgettext_lazy("permit", "Suspended")
    OFF_ROUTE = "off_route", _("This place is not on its route")
    OFF_AREA = "off_area", _("This place is outside its area")
    NOT_COVERED = "not_covered", _("It does not cover this stretch")
    NOT_YET_VALID = "not_yet_valid", pgettext_lazy("permit", "Not yet valid")
    REVOKED = "revoked", pgettext_lazy("permit", "Revoked")
    SUPERSEDED = "superseded", pgettext_lazy("permit", "Replaced")
    EXPIRED = "expired", pgettext_lazy("permit", "Expired")


_ALLOWING = (Answer.VALID, Answer.ON_ITS_NETWORK, Answer.CLOSED_ELSEWHERE, Answer.CLOSED_PART_OF_DAY, Answer.RECHECKING)


@dataclass(frozen=True)
class Standing:
    """The answer for one moment and place. `causes` are the sentences that explain it."""

    validity: "Validity"
    status: PermitStatus
    answer: Answer
    causes: list[str]
    on_route: bool | None  # None where no place was given

    issued_elsewhere = False

    @property
    def permit(self) -> Permit:
        return self.validity.permit

    @property
    def may_travel(self) -> bool:
        """At the place given, or else along the whole route."""
        return self.answer in _ALLOWING

    @property
    def tone(self) -> str:
        """As the pages colour it. Only a plain yes is green."""
        if self.answer == Answer.VALID:
            return "success"
        return "warning" if self.may_travel else "error"

    @property
    def other_exclusions(self) -> list[str]:
        """The sentences of those that `causes` leaves out."""
        return [message for message in self.validity.excluded if message not in self.causes]


@dataclass(frozen=True)
class Validity:
    """A permit with what its route's records take out of it. One that has ended has no exclusions and no notes."""

    permit: Permit
    exclusions: Sequence[Exclusion] = ()
    notes: Sequence[Cause] = ()
    awaits_recheck: bool = False

    @classmethod
    def of(cls, permit: Permit, records: Records | None = None) -> "Validity":
        if not permit.is_live:
            return cls(permit)
        try:
            inputs = inputs_for_permit(permit, records)
            has_changed = route_digest(inputs) != permit.route_digest
        except InputError:
            # The route can no longer be followed. Its recheck will suspend it.
            inputs = replace(Inputs.from_dict(permit.last_check.inputs), trip=remaining_trip(permit))
            has_changed = True
        exclusions = exclusions_of(inputs, overrides_of(permit.decision))
        notes = notes_on_route(inputs) + later_remarks(permit.last_check, permit.decision.evaluation)
        # An owner that withdraws its consent changes no record of the route, and makes a recheck due instead.
        is_due = permit.state == PermitStatus.VALID and permit.recheck_is_due
        return cls(permit, exclusions, notes, (has_changed or is_due) and permit.was_checked)

    @property
    def excluded(self) -> list[str]:
        return _sentences(self.exclusions)

    @property
    def noted(self) -> list[str]:
        return messages_of(self.notes)

    @property
    def status(self) -> PermitStatus:
        return self.status_on(agency_today())

    def status_on(self, day: date) -> PermitStatus:
        """As `Permit.status_on` will be once any recheck that is owed has run, as far as restrictions bear on it."""
        state = self.permit.state_on(day)
        if state == PermitStatus.VALID and take_the_day(self.exclusions, day):
            return PermitStatus.SUSPENDED
        return state

    def standing(self, spot: Spot | None = None, moment: datetime | None = None) -> Standing:
        """By default now, and for the route as a whole."""
        moment = timezone.localtime(moment, timezone.get_default_timezone())
        if self.permit.request.area and self.permit.state_on(moment.date()) == PermitStatus.VALID:
            return self._on_network(spot, moment)
        spots = None if spot is None else self._on_route(spot)
        answer, causes = self._answer(moment, spots)
        return Standing(self, self.status_on(moment.date()), answer, causes, None if spots is None else bool(spots))

    def _on_network(self, spot: Spot | None, moment: datetime) -> Standing:
        """At a place the answer is today's, whether or not a recheck is owed."""
        if spot is None:
            return Standing(self, PermitStatus.VALID, Answer.ON_ITS_NETWORK, [], None)
        is_outdated = self.awaits_recheck or self.permit.engine != engine_version()
        found = at_place(self.permit, spot.road, spot.km, moment, is_outdated=is_outdated)
        if not found.in_area:
            answer, causes = Answer.OFF_AREA, []
        elif not found.is_open:
            answer, causes = Answer.NOT_COVERED, found.excluded
        elif found.closed_now:
            answer, causes = Answer.CLOSED_HERE, found.closed_now
        elif found.closed_today:
            answer, causes = Answer.CLOSED_PART_OF_DAY, found.closed_today + found.terms
        else:
            answer, causes = Answer.VALID, found.terms
        return Standing(self, PermitStatus.VALID, answer, causes, found.is_open)

    def _on_route(self, spot: Spot) -> list[Spot]:
        """The spot by the route's own road and km, which differ where roads share a pavement. Empty if it is off it."""
        legs = [Leg(**leg) for leg in self.permit.last_check.inputs["scan"]["legs"]]
        return [Spot(road, km) for road, km in addresses_on(legs, spot.road, spot.km, NEAR_KM)]

    def _answer(self, moment: datetime, spots: list[Spot] | None) -> tuple[Answer, list[str]]:
        day = moment.date()
        state = self.permit.state_on(day)
        if state not in Permit.LIVE:
            return Answer(state), []
        endless = [item for item in self.exclusions if (item.suspends_from() or date.max) <= day]
        if state == PermitStatus.SUSPENDED or endless:
            return Answer.SUSPENDED, _sentences(endless) + self._other_causes()
        if spots == []:
            return Answer.OFF_ROUTE, []
        if outside := self._outside(spots or ()):
            return Answer.NOT_COVERED, outside

        today = [item for item in self.exclusions if item.restriction.minutes_on(day)]
        if closed := closing_answer(today, moment, spots):
            return closed
        if self.awaits_recheck:
            return Answer.RECHECKING, _sentences(today)
        if today:
            is_closed_somewhere = closing_answer(today, moment, None) is not None
            return (Answer.CLOSED_ELSEWHERE if is_closed_somewhere else Answer.CLOSED_PART_OF_DAY), _sentences(today)
        return Answer.VALID, []

    def _outside(self, spots: Sequence[Spot]) -> list[str]:
        """The printed conditions that leave one of these spots to an authority that issues its own permits."""
        issued_on = self.permit.decision.evaluation
        if issued_on is None or not spots:
            return []
        notes = [Note(**note) for note in issued_on.result["notes"]["conditions"] if note["code"] == "outside"]
        return [
            note.message
            for note in notes
            for leg in parse_route(note.values["stretches"])
            if any(spot.road == leg.road and leg.low_km <= spot.km <= leg.high_km for spot in spots)
        ]

    def _other_causes(self) -> list[str]:
        """Why the last recheck suspended it, apart from restrictions."""
        permit = self.permit
        if permit.state != PermitStatus.SUSPENDED:
            return []
        if not permit.was_checked:
            return [Note("not_checked", {"cause": permit.state_reason}).message.strip()]
        return messages_of(map(Cause.from_dict, permit.causes))


def closing_answer(
    today: Sequence[Exclusion], moment: datetime, spots: Sequence[Spot] | None
) -> tuple[Answer, list[str]] | None:
    """The answer and its causes, if the day's exclusions stop the vehicle at these spots (None for anywhere)."""
    met = today
    if spots is not None:
        met = [item for item in today if any(item.place.reaches(*spot, NEAR_KM) for spot in spots)]
    now = [item for item in met if item.holds_at(moment)]
    is_closed_today = take_the_day(met, moment.date())
    if not now and not is_closed_today:
        return None
    if spots is None:
        return (Answer.CLOSED_TODAY if is_closed_today else Answer.CLOSED_NOW), _sentences(met)
    return Answer.CLOSED_HERE, _sentences(met if is_closed_today else now)


def _sentences(exclusions: Sequence[Exclusion]) -> list[str]:
    return messages_of(cause for exclusion in exclusions for cause in exclusion.causes)
