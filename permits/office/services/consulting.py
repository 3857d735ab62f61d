"""Putting a request to the other owners on its route, and taking the question back. The caller holds the lock."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from accounts.models import Event, User
from inventory.choices import OwnerKind
from inventory.models import Owner
from inventory.network.legs import Leg, joined, parse_route, route_text
from inventory.network.ranges import uncovered
from permits.models import Consultation, Evaluation, PermitRequest, Stage
from permits.models.issued import agency_today
from permits.office.services.consents import Consents
from permits.office.services.notices import announce
from permits.office.services.objections import Objection
from permits.selectors import current_policy

_VEHICLE_FIELDS = ("spec", "kind", "escorted", "cargo")


def ask_owners(request: PermitRequest, evaluation: Evaluation, by: User | None = None) -> Consents:
    """Ask every owner that is awaited, all at once, and give the consents as they then stand.

    An owner that has said no, or is already asked about this very trip, is asked again only if a person (`by`) says so.
    """
    consents = Consents.of(request, evaluation)
    awaited = consents.awaited
    for consultation in consents.consultations:
        if consultation.stage == Stage.WAITING and consultation.owner.name not in awaited:
            _close(consultation)

    if consents.refusals and by is None:
        return consents

    for owner in awaited:
        need = consents.needs[owner]
        latest = consents.latest(owner)
        if latest and latest.stage == Stage.WAITING:
            if consents.takes_in(latest, need):
                if by and latest.is_overdue:
                    _extend(latest, by)
                continue
            _close(latest)
        elif latest and latest.stage != Stage.CONSENTED and by is None:
            continue
        if latest or not _carry_over(request, consents, owner):
            _open(request, consents, owner, by)
    return Consents.of(request, evaluation)


def close_consultations(request: PermitRequest) -> None:
    """For a request that has been decided or withdrawn. The answers that were given stay."""
    for consultation in request.consultations.filter(stage=Stage.WAITING):
        _close(consultation)


def tell(
    event: Event, consultation: Consultation, by: User | None, request: PermitRequest | None = None, **data: Any
) -> None:
    """Announce it on `request`, by default the one that was asked about."""
    about = {"consultation": consultation.pk, "owner": consultation.owner.name}
    announce(event, request or consultation.request, by, **about, **data)


def _open(request: PermitRequest, consents: Consents, owner: str, by: User | None) -> None:
    need = consents.needs[owner]
    starts_on, ends_on = consents.days
    consultation = Consultation.objects.create(
        # The network takes a name with no row for an authority's.
        owner=Owner.objects.get_or_create(name=owner, defaults={"kind": OwnerKind.AUTHORITY})[0],
        request=request,
        evaluation=consents.evaluation,
        stretches=route_text(_legs_of(need)),
        starts_on=starts_on,
        ends_on=ends_on,
        covers=[objection.as_cover() | {"owner": owner} for objection in need],
        due_on=_deadline(ends_on),
        told_on=agency_today(),
    )
    consultation.serves.add(request)
    tell(Event.OWNER_ASKED, consultation, by, due_on=consultation.due_on)


def _extend(consultation: Consultation, by: User) -> None:
    consultation.due_on = _deadline(consultation.ends_on)
    consultation.told_on = agency_today()
    consultation.save()
    tell(Event.OWNER_ASKED, consultation, by, due_on=consultation.due_on)


def _close(consultation: Consultation) -> None:
    consultation.stage = Stage.CLOSED
    consultation.save()
    tell(Event.CONSULTATION_CLOSED, consultation, None)


def _deadline(last_day: date) -> date:
    """An answer after the trip's last day would serve nothing."""
    return min(agency_today() + timedelta(days=current_policy().office.consent_days), last_day)


def _legs_of(need: Sequence[Objection]) -> tuple[Leg, ...]:
    return joined(objection.finding.stretch for objection in need if objection.owner and objection.finding.stretch)


def _carry_over(request: PermitRequest, consents: Consents, owner: str) -> bool:
    """Lean on a consent to the request that this one amends or copies, if it takes in all of this trip."""
    source = request.copied_from
    if source is None or not _is_same_vehicle(source, request):
        return False
    need = consents.needs[owner]
    earlier = source.consultations.filter(owner__name=owner).exclude(stage=Stage.CLOSED).last()
    if earlier is None or earlier.stage != Stage.CONSENTED or not consents.takes_in(earlier, need):
        return False
    if not all(_runs_along(leg, parse_route(earlier.stretches)) for leg in _legs_of(need)):
        return False
    earlier.serves.add(request)
    tell(Event.CONSENT_CARRIED, earlier, None, request)
    return True


def _is_same_vehicle(source: PermitRequest, request: PermitRequest) -> bool:
    """The same tractor too: a consent for one truck is none for a fleet. Trailers may be swapped, as on a permit."""
    has_same_figures = all(getattr(source, field) == getattr(request, field) for field in _VEHICLE_FIELDS)
    return has_same_figures and source.plates[:1] == request.plates[:1]


def _runs_along(leg: Leg, agreed: Sequence[Leg]) -> bool:
    same_way = [other for other in agreed if (other.road, other.increasing) == (leg.road, leg.increasing)]
    return not uncovered(leg.low_km, leg.high_km, [(other.low_km, other.high_km) for other in same_way])
