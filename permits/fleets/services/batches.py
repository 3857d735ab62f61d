"""Starting a batch, and the job that files its requests. Each then takes the full check, as one sent alone does."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.access import require
from accounts.addresses import require_confirmed
from accounts.audit import official_act, plain
from accounts.models import Role, User
from analysis import InputError
from inventory.errors import explain
from jobs.models import Job
from jobs.queue import enqueue, enqueue_later
from permits.fleets.services.reminders import mail_carrier
from permits.models import Batch, FleetVehicle, ImportedPermit, JobKind, Permit, PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.selectors.succession import renewals_of
from permits.office.services import drafts, filing
from permits.office.services.locking import Conflict
from permits.office.services.sharing import in_its_turn

# The job then goes to the back of the queue, so that a large fleet keeps no other carrier waiting for long.
_ITEMS_A_TURN = 25
_LOOK_AGAIN_S = 2


def request_many(*, by: User, vehicles: QuerySet[FleetVehicle], **values: Any) -> Batch:
    """The same trip for each vehicle, with the values that `drafts.save_draft` takes."""
    require(by, Role.CARRIER)
    items = [
        (vehicle.pk, f"{vehicle.name} · {vehicle.plates[0]}") for vehicle in vehicles.filter(carrier=by.carrier_id)
    ]
    if items:
        # A mistake in what they all share is told now, and not 200 times.
        drafts.prepare(PermitRequest(carrier_id=by.carrier_id, created_by=by), values | {"vehicle": items[0][0]})
    return _start(by, Batch.Kind.REQUEST, items, plain(values))


def renew_many(*, by: User, permits: QuerySet[Permit]) -> Batch:
    require(by, Role.CARRIER)
    own = permits.filter(carrier=by.carrier_id).order_by("pk").values_list("pk", "number", "request__units")
    items = [(pk, f"AET {number} · {units[0]['plate']}") for pk, number, units in own]
    return _start(by, Batch.Kind.RENEW, items, {})


def renew_imported(*, by: User, permits: QuerySet[ImportedPermit]) -> Batch:
    require(by, Role.CARRIER)
    own = ImportedPermit.objects.visible_to(by).filter(pk__in=permits.values("pk"))
    return _start(by, Batch.Kind.RENEW_IMPORTED, [(one.pk, f"AET {one} · {one.plates[0]}") for one in own], {})


def _start(by: User, kind: str, items: Sequence[tuple[int, str]], values: dict[str, Any]) -> Batch:
    require_confirmed(by)
    if not 1 <= len(items) <= Batch.MOST_ITEMS:
        raise InputError("Choose at least one, and at most {most}.", most=Batch.MOST_ITEMS)
    language = translation.get_language() or settings.LANGUAGE_CODE
    with transaction.atomic():
        batch = Batch(carrier_id=by.carrier_id, created_by=by, language=language, kind=kind, items=items, values=values)
        batch.save()
        enqueue(JobKind.BATCH, batch.pk)
    return batch


def run(job: Job) -> None:
    """File the next few items. Once all have their first answer, send the one summary."""
    batch = Batch.objects.select_related("created_by").get(pk=job.target)
    if batch.tried == len(batch.items):
        _finish(batch)
    else:
        in_its_turn(job, batch.carrier_id, lambda: _file_some(batch))


def _file_some(batch: Batch) -> None:
    fleet = (
        list(FleetVehicle.objects.filter(carrier=batch.carrier_id)) if batch.kind == Batch.Kind.RENEW_IMPORTED else []
    )
    with translation.override(batch.language):
        for index in range(batch.tried, min(batch.tried + _ITEMS_A_TURN, len(batch.items))):
            try:
                _file(batch, index, fleet)
            except (InputError, ValidationError, PermissionDenied) as error:
                _refuse(batch, index, _cause_of(error))
    enqueue(JobKind.BATCH, batch.pk)


def give_up(job: Job) -> None:
    """One item that keeps breaking is set aside, and the rest go on."""
    batch = Batch.objects.get(pk=job.target)
    if batch.tried < len(batch.items):
        with translation.override(batch.language):
            _refuse(batch, batch.tried, _("An error kept it from being filed. Try it by itself."))
    enqueue_later(JobKind.BATCH, batch.pk, after_s=_LOOK_AGAIN_S)


def _cause_of(error: Exception) -> str:
    if isinstance(error, InputError):
        return explain(error)
    return " ".join(error.messages) if isinstance(error, ValidationError) else str(error)


def _take(batch: Batch, index: int) -> bool:
    """Count the item as tried, in the caller's transaction. False if another worker has already done it."""
    return bool(Batch.objects.filter(pk=batch.pk, tried=index).update(tried=index + 1))


def _file(batch: Batch, index: int, fleet: list[FleetVehicle]) -> None:
    item_id, _label = batch.items[index]
    by = batch.created_by
    if batch.kind == Batch.Kind.RENEW:
        with official_act():
            if _take(batch, index):
                _renew(batch, Permit.objects.get(pk=item_id))
        return
    blank = PermitRequest(carrier_id=batch.carrier_id, created_by=by, batch=batch)
    if batch.kind == Batch.Kind.RENEW_IMPORTED:
        blank.renews_imported = permit = ImportedPermit.objects.get(pk=item_id)
        _check_not_renewed(permit)
        values = filing.renewal_values(permit, filing.vehicle_of(permit, fleet))
    else:
        days = {name: batch.values.get(name) for name in ("starts_on", "ends_on")}
        values = batch.values | {name: date.fromisoformat(day) for name, day in days.items() if day}
        values["vehicle"] = item_id
    request = drafts.prepare(blank, values)
    with official_act():
        if _take(batch, index):
            drafts.hand_in(request, by)


def _renew(batch: Batch, permit: Permit) -> None:
    if permit.valid_from > agency_today():
        # Or "renew all", pressed again, would renew the renewals.
        raise InputError("It has not begun yet. Renew it on its own page, if you mean to.")
    _check_not_renewed(permit)
    draft = drafts.copy(by=batch.created_by, request=permit.request, purpose="renew")
    if draft.renews_id != permit.pk:
        # Staff have amended it since it was listed, and the request now has another permit.
        raise Conflict("A permit that was replaced or revoked cannot be renewed.")
    PermitRequest.objects.filter(pk=draft.pk).update(batch=batch)
    drafts.submit(by=batch.created_by, request=draft)


def _check_not_renewed(permit: Permit | ImportedPermit) -> None:
    """A colleague's draft may be half edited, so it is never sent for them."""
    renewal = renewals_of(permit).first()
    if renewal and renewal.status == Status.DRAFT:
        raise Conflict("The draft {request} renews this permit. Submit or delete it.", request=str(renewal))
    if renewal:
        raise Conflict("Request {request} already renews this permit.", request=str(renewal))


def _refuse(batch: Batch, index: int, cause: str) -> None:
    with official_act():
        if _take(batch, index):
            current = Batch.objects.get(pk=batch.pk)
            current.refusals.append({"label": batch.items[index][1], "cause": cause})
            current.save(update_fields=["refusals"])


def _finish(batch: Batch) -> None:
    """Under the lock, so that each answer is either in the summary or gets its own e-mail."""
    with official_act():
        if batch.requests.filter(status=Status.EVALUATING).exists():
            enqueue_later(JobKind.BATCH, batch.pk, after_s=_LOOK_AGAIN_S)
        elif Batch.objects.filter(pk=batch.pk, finished_at=None).update(finished_at=timezone.now()):
            mail_carrier(batch.carrier_id, batch=batch.pk)
