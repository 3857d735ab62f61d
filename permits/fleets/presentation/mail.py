"""The job that e-mails one person a batch's summary, or the list of permits that end soon."""

import logging

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import User
from jobs.models import Job
from permits.fleets.presentation import summary
from permits.fleets.selectors import tally_of
from permits.models import Batch, ImportedPermit, Permit
from permits.models.issued import agency_today
from permits.office.services.mailing import deliver

logger = logging.getLogger(__name__)


def send(job: Job) -> None:
    """The job's target is the reader. Its data names a `batch`, or else `permits` and `imported` ones."""
    reader = User.objects.filter(pk=job.target, is_active=True).first()
    if reader is None:
        return
    with translation.override(reader.language):
        if "batch" in job.data:
            subject, body = _summary(Batch.objects.get(pk=job.data["batch"]))
        else:
            subject, body = _reminder(job.data["permits"], job.data["imported"])
    deliver(reader, subject, body, key=f"fleet.{job.created_at.timestamp()}")


def give_up(job: Job) -> None:
    logger.error("An e-mail to user %s about a fleet was dropped: %s", job.target, job.error)


def _summary(batch: Batch) -> tuple[str, str]:
    tally = tally_of(batch)
    counts = summary.counts(tally)
    subject = "; ".join(f"{count.label}: {count.number}" for count in counts if count.number)
    context = {"batch": batch, "tally": tally, "counts": counts, "unissued": summary.unissued(batch)}
    context["site_url"] = settings.SITE_URL
    return f"{batch}. {subject}", render_to_string("fleets/summary.txt", context)


def _reminder(permit_ids: list[int], imported_ids: list[int]) -> tuple[str, str]:
    permits = Permit.objects.filter(pk__in=permit_ids).select_related("request").order_by("valid_until", "pk")
    imported = ImportedPermit.objects.filter(pk__in=imported_ids)
    last_days = [*(permit.valid_until for permit in permits), *(permit.valid_until for permit in imported)]
    days = max((max(last_days) - agency_today()).days, 0)
    context = {"permits": permits, "imported": imported, "days": days, "site_url": settings.SITE_URL}
    subject = _("Permits that end soon: {count}").format(count=len(last_days))
    return subject, render_to_string("fleets/reminder.txt", context)
