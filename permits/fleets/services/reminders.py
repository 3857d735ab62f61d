"""The daily job that tells each carrier, once, of the permits that end soon and have no renewal."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db.models import F, QuerySet

from accounts.audit import official_act
from accounts.models import Carrier, User
from jobs.models import Job
from jobs.queue import enqueue
from permits.models import ImportedPermit, JobKind, Permit, PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.selectors.succession import renewals_of
from permits.selectors import current_policy

# Permits that would be due within this time go in the same e-mail, so a fleet is reminded about once a week.
_GATHERED = timedelta(days=7)


def mail_carrier(carrier_id: int, **data: Any) -> None:
    """Queue `presentation.mail.send` for each of the carrier's people."""
    readers = User.objects.filter(carrier=carrier_id, is_active=True).exclude(email="")
    enqueue(JobKind.FLEET_MAIL, *readers.values_list("pk", flat=True), **data)


def enqueue_reminders() -> None:
    notice = timedelta(days=current_policy().office.expiry_reminder_days)
    if notice and _carriers_due(notice).exists():
        enqueue(JobKind.EXPIRY, 0)


def remind(job: Job) -> None:
    notice = timedelta(days=current_policy().office.expiry_reminder_days)
    for carrier in _carriers_due(notice) if notice else ():
        with official_act():
            _remind(carrier, notice)


def _carriers_due(notice: timedelta) -> QuerySet[Carrier]:
    own = Carrier.objects.filter(pk__in=_ending(notice, notice).values("carrier"))
    return own | Carrier.objects.filter(tax_id__in=_imported_ending(notice).values("tax_id"))


def _ending(notice: timedelta, within: timedelta) -> QuerySet[Permit]:
    """One that never had as long to run as the notice needs no reminder, and nor does a single trip."""
    today = agency_today()
    live = Permit.objects.filter(state__in=Permit.LIVE, superseded_by=None, valid_until__range=(today, today + within))
    lasting = live.filter(request__kind=PermitRequest.Kind.PERIOD, valid_until__gt=F("request__starts_on") + notice)
    # An amendment with the same last day is the same permit to its holder.
    told = Permit.objects.filter(reminded=True, superseded_by__valid_until=F("valid_until")).values("superseded_by")
    return lasting.filter(reminded=False).exclude(pk__in=told)


def _imported_ending(within: timedelta) -> QuerySet[ImportedPermit]:
    today = agency_today()
    return ImportedPermit.objects.filter(reminded=False, revoked_at=None, valid_until__range=(today, today + within))


def _remind(carrier: Carrier, notice: timedelta) -> None:
    permits = _unrenewed(_ending(notice, notice + _GATHERED).filter(carrier=carrier))
    imported = _unrenewed(_imported_ending(notice + _GATHERED).filter(tax_id=carrier.tax_id))
    is_due = any(permit.valid_until <= agency_today() + notice for permit in (*permits, *imported))
    if is_due:
        permit_ids = [permit.pk for permit in permits]
        imported_ids = [permit.pk for permit in imported]
        Permit.objects.filter(pk__in=permit_ids).update(reminded=True)
        ImportedPermit.objects.filter(pk__in=imported_ids).update(reminded=True)
        mail_carrier(carrier.pk, permits=permit_ids, imported=imported_ids)


def _unrenewed(permits: Iterable[Permit | ImportedPermit]) -> list[Permit | ImportedPermit]:
    """A draft renews nothing until it is sent."""
    return [permit for permit in permits if not renewals_of(permit).exclude(status=Status.DRAFT).exists()]
