"""What carriers owe and have paid, in reais. Sums are made in Python, since SQLite would add them as floats."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import Carrier, CarrierRecords, User
from permits.models.decisions import Evaluation, Sealed
from permits.models.issued import agency_today
from permits.models.requests import PermitRequest

ZERO = Decimal("0.00")


def _reais(**options: Any) -> models.DecimalField:
    return models.DecimalField(max_digits=14, decimal_places=2, **options)


class HeldDecision(Sealed):
    """A reviewer's approval of a request whose fee is unpaid. It becomes the decision if it still covers the trip."""

    SEALED = ("request_id", "evaluation_id", "decided_by_id", "reason", "overrides", "terms", "lifted")

    request = models.ForeignKey(PermitRequest, models.PROTECT, related_name="+")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="+")
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    overrides = models.JSONField(default=list)
    terms = models.JSONField(default=list)
    lifted = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"#{self.request_id}"


class ChargeStage(models.TextChoices):
    DUE = "due", pgettext_lazy("fee", "To be paid")
    PAID = "paid", pgettext_lazy("fee", "Paid")
    WAIVED = "waived", pgettext_lazy("fee", "Waived")
    CANCELLED = "cancelled", pgettext_lazy("fee", "Cancelled")
    EXPIRED = "expired", pgettext_lazy("fee", "Not paid in time")


class SlipStatus(models.TextChoices):
    OPEN = "open", pgettext_lazy("slip", "To be paid")
    OVERDUE = "overdue", pgettext_lazy("slip", "Overdue")
    REPLACED = "replaced", pgettext_lazy("slip", "Replaced")
    PAID = "paid", pgettext_lazy("slip", "Paid")
    CLOSED = "closed", pgettext_lazy("slip", "Nothing to pay")


class Slip(models.Model):
    """One or more charges under one Pix reference. A Pix code cannot be taken back, so any slip may still get money."""

    CARRIER_PATH = "carrier"

    reference = models.CharField(max_length=25, unique=True, help_text="The txid of its Pix code.")
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="slips")
    charges: "models.ManyToManyField[Charge, Any]" = models.ManyToManyField("Charge", related_name="slips")
    amount = _reais(help_text="As it was issued.")
    credit = _reais(default=ZERO, help_text="Received on it, and neither spent on a charge nor refunded.")
    payee = models.JSONField(help_text="pix_key, receiver and city, as the policy had them.")
    created_at = models.DateTimeField(auto_now_add=True)

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("slip-detail", args=[self.pk])

    @property
    def due_charges(self) -> list["Charge"]:
        return [charge for charge in self.charges.all() if charge.stage == ChargeStage.DUE]

    @property
    def outstanding(self) -> Decimal:
        return max(sum((charge.amount for charge in self.due_charges), ZERO) - self.credit, ZERO)

    @property
    def due_on(self) -> date:
        return min(charge.due_on for charge in self.due_charges or self.charges.all())

    @property
    def status(self) -> SlipStatus:
        if due := self.due_charges:
            if any(charge.slip_id != self.pk for charge in due):
                return SlipStatus.REPLACED
            return SlipStatus.OVERDUE if self.due_on < agency_today() else SlipStatus.OPEN
        is_paid = any(charge.stage == ChargeStage.PAID and charge.slip_id == self.pk for charge in self.charges.all())
        return SlipStatus.PAID if is_paid else SlipStatus.CLOSED


class Charge(models.Model):
    """The fee of a request's permit, or of a spare trailer that is to be added to it."""

    CARRIER_PATH = "request__carrier"
    MET = (ChargeStage.PAID, ChargeStage.WAIVED)

    request = models.ForeignKey(PermitRequest, models.PROTECT, related_name="charges")
    spare = models.CharField(max_length=7, blank=True, help_text="The trailer's plate. Empty for the permit's own fee.")
    spare_for = models.PositiveSmallIntegerField(null=True, help_text="The unit that it may replace, counted from 1.")
    lines = models.JSONField(help_text="How the amount is made up: each has a code, an amount and its figures.")
    amount = _reais()
    due_on = models.DateField()
    lapses_on = models.DateField(help_text="The first day on which a payment is no longer awaited.")
    slip = models.ForeignKey(Slip, models.PROTECT, related_name="+", help_text="The one to pay, or that paid it.")
    stage = models.CharField(max_length=16, choices=ChargeStage, default=ChargeStage.DUE, db_index=True)
    closed_on = models.DateField(null=True, help_text="When it came to its present stage.")
    reason = models.TextField(blank=True, help_text="Of a waiver.")

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint("request", "spare", condition=models.Q(stage="due"), name="charged_once"),
        ]

    def __str__(self) -> str:
        return f"#{self.request_id} {self.spare}".strip()


class PaymentSource(models.TextChoices):
    STAFF = "staff", _("Confirmed by staff")
    API = "api", "API"
    OFX = "ofx", _("Statement (OFX)")
    CSV = "csv", _("Statement (CSV)")


class Payment(models.Model):
    """Money that reached the agency's account."""

    CARRIER_PATH = "slip__carrier"

    slip = models.ForeignKey(Slip, models.PROTECT, null=True, related_name="payments", help_text="Null if unmatched.")
    amount = _reais()
    paid_on = models.DateField(db_index=True)
    text = models.CharField(max_length=300, blank=True, help_text="The bank's description.")
    end_to_end_id = models.CharField(max_length=32, blank=True, db_index=True, help_text="Of the Pix transfer.")
    set_aside = models.TextField(blank=True, help_text="Why it is no payment of a fee. It then counts nowhere.")
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.paid_on} {self.amount}"

    @property
    def kept(self) -> Decimal:
        """Less its refunds."""
        return self.amount - sum((refund.amount for refund in self.refunds.all()), ZERO)


class PaymentReport(models.Model):
    """One source's word of a payment. Several sources may tell of the same one."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="reports")
    source = models.CharField(max_length=8, choices=PaymentSource)
    key = models.CharField(max_length=64, unique=True, help_text="Digest of what the source knows it by.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_source_display()


class Refund(models.Model):
    """A record that money was sent back. The agency's bank sends it."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="refunds")
    amount = _reais()
    refunded_on = models.DateField(db_index=True)
    reason = models.TextField()
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.refunded_on} {self.amount}"
