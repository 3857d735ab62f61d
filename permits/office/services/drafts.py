"""A request until it is submitted."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.audit import official_act
from accounts.models import Event, Role, User
from inventory.network.legs import parse_route, route_text
from inventory.network.scan import known_leg
from inventory.network.snapshot import current as current_snapshot
from jobs.queue import enqueue
from permits.engine.policies import Policy
from permits.engine.trips import Terms
from permits.engine.vehicles import parse_vehicle
from permits.models import FleetVehicle, JobKind, PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.services import files, fleet
from permits.office.services.gathering import trip_of
from permits.office.services.locking import Conflict, locked
from permits.office.services.notices import announce
from permits.routing.services.planner import plan_trip
from permits.selectors import current_policy, permit_of

TERMS = ("kind", "escorted", "cargo", "art", "starts_on", "ends_on", "route", "origin", "destination")
MAX_DAYS_AHEAD = 366


def longest_days(kind: str, policy: Policy) -> int:
    return policy.office.period_days if kind == PermitRequest.Kind.PERIOD else policy.office.single_trip_days


def usual_end(kind: str, starts_on: date, policy: Policy | None = None) -> date:
    """As long as the policy allows, and at most to the eve of the anniversary (1 March, for 29 February)."""
    anniversary = date(starts_on.year + 1, starts_on.month, 1) + timedelta(days=starts_on.day - 1)
    longest = timedelta(days=longest_days(kind, policy or current_policy()))
    return min(starts_on + longest, anniversary) - timedelta(days=1)


def save_draft(*, by: User, request: PermitRequest | None = None, **values: Any) -> PermitRequest:
    """Takes `TERMS`, the vehicle (`vehicle`, or `spec` and `units`) and `gross_t`. What is not given stays."""
    require(by, Role.CARRIER)
    policy = current_policy()
    # Finding a route may take a while, so it is done before the lock is taken.
    trial = _routed(PermitRequest.objects.visible_to(by).get(pk=request.pk) if request else None, by, values, policy)
    if request is None:
        trial.save()
        return trial
    with locked(request, by, Status.DRAFT) as current:
        _filled(current, by, values | {"route": trial.route}, policy).save()
    return current


def _routed(request: PermitRequest | None, by: User, values: dict[str, Any], policy: Policy) -> PermitRequest:
    request = _filled(request or PermitRequest(carrier_id=by.carrier_id, created_by=by), by, values, policy)
    request.route = _route(request)
    return request


def _route(request: PermitRequest) -> str:
    """As typed, if its roads exist; or else the shortest that this vehicle can pass between the two places."""
    if request.route:
        snapshot = current_snapshot()
        return route_text([known_leg(snapshot, leg) for leg in parse_route(request.route)])
    if request.origin and request.destination:
        return route_text(plan_trip(trip_of(request), origin=request.origin, destination=request.destination).legs)
    return ""


def _filled(request: PermitRequest, by: User, values: dict[str, Any], policy: Policy) -> PermitRequest:
    for field in values.keys() & TERMS:
        setattr(request, field, values[field])
    _set_vehicle(request, by, values, policy)
    request.starts_on = request.starts_on or agency_today()
    if abs(request.starts_on - agency_today()).days > MAX_DAYS_AHEAD:
        raise ValidationError({"starts_on": _("The first day must be within a year of today.")})
    request.ends_on = request.ends_on or usual_end(request.kind, request.starts_on, policy)
    _check_length(request, policy)
    return request


def _set_vehicle(request: PermitRequest, by: User, values: dict[str, Any], policy: Policy) -> None:
    spec, units = values.get("spec", request.spec), values.get("units", request.units)
    if values.get("vehicle"):
        if "spec" in values:
            raise ValidationError({"vehicle": _("Give a saved vehicle or describe one, not both.")})
        request.vehicle = FleetVehicle.objects.visible_to(by).filter(pk=values["vehicle"]).first()
        if request.vehicle is None:
            raise ValidationError({"vehicle": _("Choose one of your vehicles.")})
        spec, units = request.vehicle.spec, values.get("units", request.vehicle.units)
    elif "spec" in values:
        request.vehicle = None
    if not spec:
        raise ValidationError({"vehicle": _("Choose one of your vehicles.")})
    if values.get("gross_t"):
        spec = parse_vehicle(spec).with_gross_t(values["gross_t"], policy.kn_per_tonne).as_dict()
    parsed, request.units = fleet.declared(spec, units)
    request.spec = parsed.as_dict()


def _check_length(request: PermitRequest, policy: Policy) -> None:
    Terms(request.starts_on, request.ends_on, request.kind, request.escorted)
    if (request.ends_on - request.starts_on).days >= (days := longest_days(request.kind, policy)):
        raise ValidationError({"ends_on": _("This kind of permit lasts at most %(days)s days.") % {"days": days}})


def delete_draft(*, by: User, request: PermitRequest) -> None:
    require(by, Role.CARRIER)
    with locked(request, by, Status.DRAFT) as current:
        for attachment in current.attachments.all():
            files.detach(by=by, attachment=attachment)
        current.delete()


def submit(*, by: User, request: PermitRequest) -> PermitRequest:
    """Once this commits, the request is owed a decision, whatever becomes of workers and brokers."""
    require(by, Role.CARRIER)
    with locked(request, by, Status.DRAFT) as current:
        _mark_submitted(current, current_policy())
        current.save()
        _queue(current, by, list(current.attachments.values("filename", "sha256")))
    return current


def save_and_submit(*, by: User, **values: Any) -> PermitRequest:
    """Leaves no draft behind if it is refused."""
    require(by, Role.CARRIER)
    policy = current_policy()
    request = _routed(None, by, values, policy)
    _mark_submitted(request, policy)
    with official_act():
        request.save()
        _queue(request, by, [])
    return request


def _mark_submitted(request: PermitRequest, policy: Policy) -> None:
    _check_complete(request)
    request.status, request.submitted_at = Status.EVALUATING, timezone.now()
    request.starts_on = max(request.starts_on, agency_today())
    _check_length(request, policy)


def _queue(request: PermitRequest, by: User, attached: list[Any]) -> None:
    announce(Event.REQUEST_SUBMITTED, request, by, attachments=attached)
    enqueue(JobKind.EVALUATE, request.pk)


def _check_complete(request: PermitRequest) -> None:
    problems = {}
    if not request.route:
        problems["route"] = _("Give the route, or its origin and destination.")
    if not request.cargo:
        problems["cargo"] = _("Say what the cargo is.")
    if request.ends_on < agency_today():
        problems["ends_on"] = _("Its dates have passed")
    if problems:
        raise ValidationError(problems)


def copy(*, by: User, request: PermitRequest, purpose: str = "copy", **changes: Any) -> PermitRequest:
    """A new draft. To `renew` it starts when the permit ends; to `amend`, it replaces the permit once issued."""
    require(by, Role.CARRIER)
    source = PermitRequest.objects.visible_to(by).get(pk=request.pk)
    values = {field: getattr(source, field) for field in (*TERMS, "spec", "units", "vehicle")}
    draft = PermitRequest(carrier=source.carrier, created_by=by, copied_from=source, **values)
    permit, today, policy = permit_of(source), agency_today(), current_policy()
    dates: dict[str, Any] = {"starts_on": max(source.starts_on, today)}
    if source.ends_on < today:
        dates["ends_on"] = None
    if purpose == "renew":
        if permit is None:
            raise Conflict("Only a permit that was issued can be renewed.")
        dates = {"starts_on": max(permit.valid_until + timedelta(days=1), today), "ends_on": None}
    elif purpose == "amend":
        if permit is None or not permit.is_live:
            raise Conflict("Only a valid or suspended permit can be amended.")
        draft.replaces, dates["ends_on"] = permit, permit.valid_until
    elif source.replaces and source.replaces.is_live and source.status != Status.ISSUED:
        draft.replaces = source.replaces
    too_long = (source.ends_on - dates["starts_on"]).days >= longest_days(source.kind, policy)
    if dates.get("ends_on", source.ends_on) and too_long:
        dates["ends_on"] = None
    with transaction.atomic():
        _filled(draft, by, dates | changes, policy).save()
        for attachment in source.attachments.all():
            attachment.pk, attachment.request = None, draft
            attachment.save()
    return draft
