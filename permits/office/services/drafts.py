"""A request until it is submitted."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.addresses import require_confirmed
from accounts.audit import official_act
from accounts.models import STAFF_ROLES, Event, Role, User
from inventory.network.chosen_area import checked_area
from inventory.network.snapshot import current as current_snapshot
from jobs.queue import enqueue
from permits.engine.policies import Policy
from permits.engine.trips import Terms
from permits.engine.vehicles import parse_vehicle
from permits.engine.vehicles.cargo import loaded_to
from permits.engine.vehicles.changes import with_changes
from permits.models import FleetVehicle, JobKind, Permit, PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.selectors.requests import live_permit_of
from permits.office.selectors.succession import is_renewable, renewals_of
from permits.office.services import files, fleet
from permits.office.services.extents import check_extent, route_for, way_out_of
from permits.office.services.locking import Conflict, locked
from permits.office.services.notices import announce
from permits.office.services.replacing import check_only_renewal
from permits.office.services.states import move_request
from permits.selectors import current_policy, permit_of

# The fields that a carrier fills in, besides the vehicle.
_PLACE_FIELDS = ("origin", "via", "destination", "returns")
FIELDS = ("kind", "escorted", "cargo", "art", "starts_on", "ends_on", "route", "area", *_PLACE_FIELDS)
MAX_DAYS_AHEAD = 366


def longest_days(kind: str, policy: Policy) -> int:
    return policy.office.period_days if kind == PermitRequest.Kind.PERIOD else policy.office.single_trip_days


def usual_end(kind: str, starts_on: date, policy: Policy | None = None) -> date:
    """The last day: as late as the policy allows, and at most the eve of the anniversary."""
    # Counted from the first of the month, so that the anniversary of 29 February is 1 March.
    anniversary = date(starts_on.year + 1, starts_on.month, 1) + timedelta(days=starts_on.day - 1)
    longest = timedelta(days=longest_days(kind, policy or current_policy()))
    return min(starts_on + longest, anniversary) - timedelta(days=1)


def save_draft(*, by: User, request: PermitRequest | None = None, **values: Any) -> PermitRequest:
    """Takes `FIELDS`, the vehicle (`vehicle`, or `spec` and `units`), `changes` to its file and `gross_t`.

    What is not given stays.
    """
    require(by, Role.CARRIER)
    policy = current_policy()
    if request is None:
        draft = _new_request(PermitRequest(carrier_id=by.carrier_id, created_by=by), values, policy)
        draft.save()
        return draft
    # Finding a route may take a while, so it is done on a copy, before the lock is taken.
    unlocked = PermitRequest.objects.visible_to(by).get(pk=request.pk)
    _fill_in(unlocked, values, policy)
    route = route_for(unlocked)
    with locked(request, by, Status.DRAFT) as current:
        _fill_in(current, values | {"route": route}, policy)
        current.save()
    return current


def _new_request(request: PermitRequest, values: dict[str, Any], policy: Policy) -> PermitRequest:
    """The blank request, still unsaved, with these values and its route."""
    _fill_in(request, values, policy)
    request.route = route_for(request)
    return request


def _fill_in(request: PermitRequest, values: dict[str, Any], policy: Policy) -> None:
    """Set the given values and the default dates on the request, without saving it."""
    if values.get("area"):
        values = values | {"area": checked_area(current_snapshot(), values["area"])}
    values = _without_outdated_extent(request, values) | values
    for field in values.keys() & FIELDS:
        setattr(request, field, values[field])
    check_extent(request)
    _set_vehicle(request, values, policy)
    request.starts_on = request.starts_on or agency_today()
    if abs(request.starts_on - agency_today()).days > MAX_DAYS_AHEAD:
        raise ValidationError({"starts_on": _("The first day must be within a year of today.")})
    request.ends_on = request.ends_on or usual_end(request.kind, request.starts_on, policy)
    _check_period(request, policy)


def _without_outdated_extent(request: PermitRequest, values: dict[str, Any]) -> dict[str, Any]:
    """The changes that the new values bring with them: an area ends a route, and new places need a new one."""
    if values.get("area"):
        return {"route": "", "origin": "", "via": [], "destination": "", "returns": False}
    changes: dict[str, Any] = {}
    if any(values.get(field) for field in ("route", *_PLACE_FIELDS)):
        changes["area"] = {}
    places = {field: values.get(field, getattr(request, field)) for field in _PLACE_FIELDS}
    has_new_places = any(places[field] != getattr(request, field) for field in ("origin", "via", "destination"))
    has_ends = places["origin"] and places["destination"]
    if has_new_places and has_ends:
        changes["route"] = ""
    elif request.route and request.returns and not places["returns"]:
        changes["route"] = way_out_of(request.route) or ("" if has_ends else request.route)
    return changes


def _set_vehicle(request: PermitRequest, values: dict[str, Any], policy: Policy) -> None:
    spec = values.get("spec", request.spec)
    units = values.get("units", request.units)
    if values.get("vehicle"):
        if "spec" in values:
            raise ValidationError({"vehicle": _("Give a saved vehicle or describe one, not both.")})
        request.vehicle = FleetVehicle.objects.filter(carrier=request.carrier_id, pk=values["vehicle"]).first()
        if request.vehicle is None:
            raise ValidationError({"vehicle": _("Choose one of your vehicles.")})
        spec = request.vehicle.spec
        units = values.get("units", request.vehicle.units)
    elif "spec" in values:
        request.vehicle = None
    if not spec:
        raise ValidationError({"vehicle": _("Choose one of your vehicles.")})
    if values.get("changes"):
        spec = with_changes(parse_vehicle(spec), values["changes"]).as_dict()
    if values.get("gross_t"):
        spec = loaded_to(parse_vehicle(spec), values["gross_t"], policy.kn_per_tonne).as_dict()
    vehicle, checked_units = fleet.validate_vehicle(spec, units)
    request.spec = vehicle.as_dict()
    request.units = checked_units


def _check_period(request: PermitRequest, policy: Policy) -> None:
    # The engine refuses dates out of order, and an escort on a permit for a period.
    Terms(request.starts_on, request.ends_on, request.kind, request.escorted)
    days = longest_days(request.kind, policy)
    if (request.ends_on - request.starts_on).days >= days:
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
        _make_ready(current, current_policy())
        hand_in(current, by)
    return current


def save_and_submit(*, by: User, **values: Any) -> PermitRequest:
    """Submit a new request with the values that `save_draft` takes. If it is refused, no draft is left."""
    require(by, Role.CARRIER)
    request = prepare(PermitRequest(carrier_id=by.carrier_id, created_by=by), values)
    with official_act():
        hand_in(request, by)
    return request


def prepare(blank: PermitRequest, values: dict[str, Any]) -> PermitRequest:
    """The blank request with the values that `save_draft` takes, unsaved and ready for `hand_in`.

    It may search for a route, so call it with no lock held.
    """
    policy = current_policy()
    request = _new_request(blank, values, policy)
    _make_ready(request, policy)
    return request


def _make_ready(request: PermitRequest, policy: Policy) -> None:
    _check_complete(request)
    request.submitted_at = timezone.now()
    request.starts_on = max(request.starts_on, agency_today())
    _check_period(request, policy)


def hand_in(request: PermitRequest, by: User) -> None:
    """Seal the submission and its documents in the audit trail, and queue the evaluation. Hold the lock."""
    require(by, Role.CARRIER, *STAFF_ROLES)
    require_confirmed(by)
    move_request(request, Event.REQUEST_SUBMITTED)
    check_only_renewal(request)
    attached = list(request.attachments.values("filename", "sha256", "document"))
    on_behalf = {} if by.is_carrier else {"filed_for": request.carrier.name}
    announce(Event.REQUEST_SUBMITTED, request, by, attachments=attached, **on_behalf)
    enqueue(JobKind.EVALUATE, request.pk)


def _check_complete(request: PermitRequest) -> None:
    problems = {}
    if not request.route and not request.area:
        problems["route"] = _("Give the route, or its origin and destination.")
    if not request.cargo:
        problems["cargo"] = _("Say what the cargo is.")
    if request.ends_on < agency_today():
        problems["ends_on"] = _("Its dates have passed")
    if problems:
        raise ValidationError(problems)


def copy(*, by: User, request: PermitRequest, purpose: str = "copy", **changes: Any) -> PermitRequest:
    """A new draft, for one of these purposes:

    - `copy` stands alone, and touches no permit.
    - `amend` replaces the request's permit, from its own first day.
    - `renew` starts when that permit ends. If the permit already has a renewal, that one is returned.
    - `beside` takes that permit's terms, and leaves it standing.
    - `retry` is another try at a request that was not issued, and follows whichever permit that one did.
    """
    require(by, Role.CARRIER)
    policy = current_policy()
    with locked(request, by) as source:
        copied = {field: getattr(source, field) for field in (*FIELDS, "spec", "units", "vehicle")}
        draft = PermitRequest(carrier=source.carrier, created_by=by, copied_from=source, **copied)
        if purpose == "amend":
            draft.replaces = _permit_to_amend(source)
        elif purpose == "renew":
            draft.renews = _permit_to_renew(source)
            if renewal := renewals_of(draft.renews).first():
                return renewal
        elif purpose == "beside":
            draft.beside = permit_of(source)
        elif purpose == "retry" and source.status != Status.ISSUED:
            draft.replaces = source.replaces
            draft.renews = source.renews
            draft.renews_imported = source.renews_imported
            draft.beside = source.beside
        _fill_in(draft, _dates_of_copy(source, purpose, policy) | changes, policy)
        if draft.returns or not draft.route:
            draft.route = route_for(draft)
        draft.save()
        for attachment in source.attachments.all():
            # Without its id it is saved as a new row, which shares the file.
            attachment.pk = None
            attachment.request = draft
            attachment.save()
    return draft


def _permit_to_amend(source: PermitRequest) -> Permit:
    permit = live_permit_of(source)
    if permit is None:
        raise Conflict("Only a valid or suspended permit can be amended.")
    return permit


def _permit_to_renew(source: PermitRequest) -> Permit:
    permit = permit_of(source)
    if permit is None:
        raise Conflict("Only a permit that was issued can be renewed.")
    if not is_renewable(permit):
        raise Conflict("A permit that was replaced or revoked cannot be renewed.")
    return permit


def _dates_of_copy(source: PermitRequest, purpose: str, policy: Policy) -> dict[str, Any]:
    """`starts_on` and `ends_on`. An end of None stands for as late as is allowed."""
    today = agency_today()
    permit = permit_of(source)
    if purpose == "renew" and permit:
        day_after = permit.valid_until + timedelta(days=1)
        return {"starts_on": max(day_after, today), "ends_on": None}

    starts_on = max(source.starts_on, today)
    is_too_long = (source.ends_on - starts_on).days >= longest_days(source.kind, policy)
    if is_too_long:
        ends_on = None
    elif purpose == "amend" and permit:
        ends_on = permit.valid_until
    elif source.ends_on < today:
        ends_on = None
    else:
        ends_on = source.ends_on
    return {"starts_on": starts_on, "ends_on": ends_on}
