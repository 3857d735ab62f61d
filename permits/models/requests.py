from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import AppendOnly, Carrier, CarrierRecords, User
from permits.models.fleet import FleetVehicle, plates_of
from permits.wording.areas import area_text


class Status(models.TextChoices):
    DRAFT = "draft", pgettext_lazy("request", "Draft")
    EVALUATING = "evaluating", pgettext_lazy("request", "Being evaluated")
    IN_REVIEW = "in_review", pgettext_lazy("request", "In review")
    AWAITING_ANSWER = "awaiting_answer", pgettext_lazy("request", "Awaiting the carrier")
    AWAITING_PAYMENT = "awaiting_payment", pgettext_lazy("request", "Awaiting payment")
    ISSUED = "issued", pgettext_lazy("request", "Issued")
    DENIED = "denied", pgettext_lazy("request", "Denied")
    NOT_REQUIRED = "not_required", pgettext_lazy("request", "No permit required")
    WITHDRAWN = "withdrawn", pgettext_lazy("request", "Withdrawn")


class Referral(models.TextChoices):
    """Why a request waits."""

    FINDINGS = "findings", _("Some findings need a reviewer")
    POLICY = "policy", _("The policy leaves this case to staff")
    APPEAL = "appeal", _("The carrier asked for a review of the denial")
    AMENDMENT = "amendment", _("It follows a permit that staff have limited or revoked")
    QUESTION = "question", _("A reviewer has asked the carrier a question")
    DATES = "dates", _("Its dates have passed")
    DOCUMENTS = "documents", _("A required document is missing")
    CONSENT = "consent", _("It awaits other road owners' consent")
    LETTER = "letter", _("Staff are to ask a road owner in writing")
    UNANSWERED = "unanswered", _("A road owner has not answered in time")
    PROPOSAL = "proposal", _("A road owner has proposed another way")
    ANSWERED = "answered", _("The road owners' answers are being checked")
    CHANGED = "changed", _("It is paid for, but something has changed since it was approved")
    ERROR = "error", _("The automatic evaluation failed")


class PermitRequest(models.Model):
    CARRIER_PATH = "carrier"
    UNSENT = models.Q(status=Status.DRAFT)
    QUEUED = (Status.IN_REVIEW, Status.AWAITING_ANSWER)
    UNDECIDED = (Status.EVALUATING, *QUEUED)
    OPEN = (*UNDECIDED, Status.AWAITING_PAYMENT)

    class Kind(models.TextChoices):
        PERIOD = "period", _("For a period")
        SINGLE_TRIP = "single_trip", _("Single trip")

    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="requests")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    # What is asked for. Fixed once submitted, but for the spare plates in `units`.
    vehicle = models.ForeignKey(FleetVehicle, models.SET_NULL, null=True, related_name="+")
    spec = models.JSONField(help_text="The vehicle, as in a vehicle file.")
    units = models.JSONField(default=list)
    kind = models.CharField(_("kind of permit"), max_length=16, choices=Kind, default=Kind.PERIOD)
    escorted = models.BooleanField(_("indivisible load with an escort"), default=False)
    cargo = models.CharField(_("cargo"), max_length=200, blank=True)
    art = models.CharField("ART", max_length=40, blank=True, help_text="The carrier's engineer's record of liability.")
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"))
    route = models.TextField(_("route"), blank=True)
    origin = models.CharField(_("origin"), max_length=200, blank=True)
    destination = models.CharField(_("destination"), max_length=200, blank=True)
    via = models.JSONField(_("stops"), default=list, blank=True, help_text="Places on the way, in order.")
    returns = models.BooleanField(_("with the way back"), default=False, help_text="`route` then holds both ways.")
    area = models.JSONField(_("area"), default=dict, blank=True, help_text="Of a network permit, which has no route.")
    copied_from = models.ForeignKey("self", models.SET_NULL, null=True, related_name="copies")
    replaces = models.ForeignKey("Permit", models.PROTECT, null=True, related_name="amendments")
    renews = models.ForeignKey("Permit", models.PROTECT, null=True, related_name="renewals")
    renews_imported = models.ForeignKey("ImportedPermit", models.PROTECT, null=True, related_name="renewals")
    batch = models.ForeignKey("Batch", models.PROTECT, null=True, related_name="requests")
    beside = models.ForeignKey(
        "Permit", models.PROTECT, null=True, related_name="+", help_text="The permit whose closed times it goes round."
    )

    status = models.CharField(_("status"), max_length=16, choices=Status, default=Status.DRAFT)
    round = models.PositiveSmallIntegerField(default=1, help_text="An appeal or an amendment by staff opens another.")
    referral = models.CharField(max_length=16, choices=Referral, blank=True)
    needs_engineer = models.BooleanField(default=False)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    submitted_at = models.DateTimeField(null=True)
    queued_at = models.DateTimeField(null=True)
    evaluation = models.ForeignKey("Evaluation", models.PROTECT, null=True, related_name="+", help_text="The latest.")
    decision = models.ForeignKey("DecisionRecord", models.PROTECT, null=True, related_name="+", help_text="The latest.")
    held = models.ForeignKey("HeldDecision", models.PROTECT, null=True, related_name="+", help_text="Until decided.")

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["status", "queued_at"])]
        constraints = [
            models.CheckConstraint(condition=models.Q(ends_on__gte=models.F("starts_on")), name="request_dates"),
            models.CheckConstraint(
                condition=~models.Q(status__in=["issued", "denied", "not_required"], decision=None),
                name="decided_request_has_decision",
            ),
        ]

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("request-detail", args=[self.pk])

    @property
    def plates(self) -> list[str]:
        return plates_of(self.units)

    @property
    def typed_places(self) -> str:
        """The origin, stops and destination in the carrier's words. Only `route` is checked."""
        arrow = " ↔ " if self.returns else " → "
        return arrow.join(filter(None, (self.origin, *self.via, self.destination)))

    @property
    def extent(self) -> str:
        """Its route, or its area in the reader's language."""
        return area_text(self.area) if self.area else self.route

    @property
    def filed_by(self) -> str:
        """The member of staff who filed it for the carrier, if one did."""
        return "" if self.created_by.carrier_id else str(self.created_by)

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def takes_attachments(self) -> bool:
        """Whether documents may still be added to it."""
        can_be_appealed = self.status == Status.DENIED and self.round == 1
        return self.is_open or self.status == Status.DRAFT or can_be_appealed

    @property
    def awaits_payment(self) -> bool:
        return self.status == Status.AWAITING_PAYMENT

    @property
    def is_queued(self) -> bool:
        return self.status in self.QUEUED


class Message(AppendOnly):
    CARRIER_PATH = "request__carrier"
    MAX_LENGTH = 5000

    class Kind(models.TextChoices):
        QUESTION = "question", _("Question")
        ANSWER = "answer", _("Answer")
        APPEAL = "appeal", _("Request for review")

    request = models.ForeignKey(PermitRequest, models.PROTECT, related_name="messages")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=16, choices=Kind)
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
