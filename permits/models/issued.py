from datetime import date, timedelta
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from accounts.models import Carrier, CarrierRecords
from permits.models.decisions import DecisionRecord, Evaluation
from permits.models.requests import PermitRequest

# Crockford's base 32 has no letters that can be misread.
CODE_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"


def agency_today() -> date:
    """Validity runs from midnight to midnight in the agency's time zone, wherever the reader is."""
    return timezone.localdate(timezone=timezone.get_default_timezone())


class PermitStatus(models.TextChoices):
    VALID = "valid", pgettext_lazy("permit", "Valid")
    NOT_YET_VALID = "not_yet_valid", pgettext_lazy("permit", "Not yet valid")
    SUSPENDED = "suspended", pgettext_lazy("permit", "Suspended")
    SUPERSEDED = "superseded", pgettext_lazy("permit", "Replaced")
    REVOKED = "revoked", pgettext_lazy("permit", "Revoked")
    EXPIRED = "expired", pgettext_lazy("permit", "Expired")


class Permit(models.Model):
    CARRIER_PATH = "carrier"
    LIVE = (PermitStatus.VALID, PermitStatus.SUSPENDED)

    number = models.CharField(max_length=16, unique=True, help_text="The year and a serial: 2026-000123.")
    year = models.PositiveSmallIntegerField()
    serial = models.PositiveIntegerField()
    code = models.CharField(max_length=32, unique=True, help_text="The secret part of the verification address.")
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="permits")
    request = models.ForeignKey(PermitRequest, models.PROTECT, related_name="permits")
    decision = models.OneToOneField(DecisionRecord, models.PROTECT, related_name="permit")
    valid_from = models.DateField()
    valid_until = models.DateField()
    issued_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(
        max_length=16, choices=PermitStatus, default=PermitStatus.VALID, help_text="Without the calendar: see status."
    )
    state_reason = models.TextField(blank=True)
    state_changed_at = models.DateTimeField(default=timezone.now)
    superseded_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="supersedes")
    replaced_from = models.DateField(null=True, help_text="The first day of an amendment that starts later.")
    last_check = models.ForeignKey(Evaluation, models.PROTECT, related_name="+")
    route_digest = models.CharField(max_length=64, help_text="Digest of the route's records at the last check.")
    engine = models.CharField(max_length=40, blank=True, help_text="The version that made the last check.")
    in_doubt = models.BooleanField(default=False, help_text="A later engine would not issue it as it stands.")
    causes = models.JSONField(default=list, help_text="Why it is suspended, restrictions apart, as codes and numbers.")
    closed_days = models.TextField(blank=True, help_text="The ISO dates on which its whole route is never open.")
    recheck_on = models.DateField(null=True, help_text="The day on which the calendar alone may change its state.")
    reminded = models.BooleanField(default=False, help_text="Its holder has been told that it ends soon.")

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state", "valid_until"])]
        constraints = [
            models.UniqueConstraint("year", "serial", name="one_permit_per_serial"),
            models.UniqueConstraint("request", condition=~models.Q(state="superseded"), name="one_permit_per_request"),
            models.CheckConstraint(condition=models.Q(valid_until__gte=models.F("valid_from")), name="permit_dates"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("request-detail", args=[self.request_id])

    def status_on(self, day: date) -> PermitStatus:
        """A day on which the route is closed reads as suspended, for whoever reads nothing else."""
        state = self.state_on(day)
        if state == PermitStatus.VALID and day.isoformat() in self.closed_days:
            return PermitStatus.SUSPENDED
        return state

    def state_on(self, day: date) -> PermitStatus:
        """Its state with the calendar, whatever restrictions take out of that day."""
        if self.state in self.LIVE and self.replaced_from and day >= self.replaced_from:
            return PermitStatus.SUPERSEDED
        if self.state in self.LIVE and day > self.valid_until:
            return PermitStatus.EXPIRED
        if self.state == PermitStatus.VALID and day < self.valid_from:
            return PermitStatus.NOT_YET_VALID
        return PermitStatus(self.state)

    @property
    def status(self) -> PermitStatus:
        """Today's, whether or not a worker has run since midnight."""
        return self.status_on(agency_today())

    @property
    def state_today(self) -> PermitStatus:
        return self.state_on(agency_today())

    @property
    def is_closed_today(self) -> bool:
        """Whether it stands, but a restriction takes all of today out of it."""
        return self.status != self.state_today

    @property
    def is_live(self) -> bool:
        return self.state in self.LIVE and agency_today() <= self.last_day

    @property
    def last_day(self) -> date:
        """`valid_until`, or the eve of the amendment that takes its place."""
        return self.replaced_from - timedelta(days=1) if self.replaced_from else self.valid_until

    @property
    def was_checked(self) -> bool:
        """False if its latest recheck could not be made, so that `last_check` does not say why it is suspended."""
        return bool(self.route_digest)

    @property
    def recheck_is_due(self) -> bool:
        return self.recheck_on is not None and self.recheck_on <= agency_today()

    @property
    def units(self) -> list[dict[str, Any]]:
        """As on its face, each with the spare plates that it has today."""
        spares = sorted((row.pk, row.spare_for, row.as_typed) for row in self.plates.all() if row.spare_for)
        return [
            unit | {"spares": [plate for _, spare_for, plate in spares if spare_for == position]}
            for position, unit in enumerate(self.decision.face["units"], 1)
        ]

    @property
    def gross_t(self) -> float:
        """The weight that was checked."""
        return float(self.last_check.result["gross_t"])

    @property
    def verify_url(self) -> str:
        return f"{settings.SITE_URL}/verify/{self.code}"


class PermitPlate(models.Model):
    """For look-ups at the roadside. Plates are in their Mercosur form."""

    permit = models.ForeignKey(Permit, models.CASCADE, related_name="plates")
    plate = models.CharField(max_length=7, db_index=True)
    spare_for = models.PositiveSmallIntegerField(null=True, help_text="The unit that it may replace, counted from 1.")
    as_typed = models.CharField(max_length=7, blank=True, help_text="Of a spare.")

    def __str__(self) -> str:
        return self.plate
