"""Asking another owner of roads for its consent to a trip."""

from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import User, Visitor
from inventory.models import Owner
from permits.models.decisions import Evaluation
from permits.models.issued import agency_today
from permits.models.requests import PermitRequest


class Stage(models.TextChoices):
    WAITING = "waiting", pgettext_lazy("consultation", "Awaited")
    CONSENTED = "consented", pgettext_lazy("consultation", "Consented")
    PROPOSED = "proposed", pgettext_lazy("consultation", "Proposed another way")
    REFUSED = "refused", pgettext_lazy("consultation", "Refused")
    WITHDRAWN = "withdrawn", pgettext_lazy("consultation", "Consent withdrawn")
    CLOSED = "closed", pgettext_lazy("consultation", "No longer needed")


class Consultations(models.QuerySet["Consultation"]):
    def visible_to(self, user: Visitor) -> Self:
        """The office sees all, and an owner those put to it. A carrier reads its own on their request."""
        if not isinstance(user, User):
            return self.none()
        if user.is_agency_staff:
            return self
        return self.filter(owner=user.owner_id) if user.is_road_owner else self.none()


class Consultation(models.Model):
    """One question to one owner. What was asked never changes: where the trip does, the owner is asked again."""

    owner = models.ForeignKey(Owner, models.PROTECT, related_name="consultations")
    request = models.ForeignKey(PermitRequest, models.PROTECT, related_name="+", help_text="It gives the vehicle.")
    # That request, and each later one that its consent covers.
    serves = models.ManyToManyField(PermitRequest, related_name="consultations")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="+")
    stretches = models.TextField(help_text="The owner's part of the route, as legs.")
    starts_on = models.DateField()
    ends_on = models.DateField()
    covers = models.JSONField(help_text="What a consent settles: the km, and each finding that lacks only data.")
    asked_at = models.DateTimeField(auto_now_add=True)
    due_on = models.DateField()
    told_on = models.DateField(help_text="When the owner was last written to.")

    stage = models.CharField(_("Status"), max_length=16, choices=Stage, default=Stage.WAITING)
    answered_at = models.DateTimeField(null=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    signed_by = models.CharField(max_length=320, blank=True)
    letter = models.CharField(max_length=300, blank=True, help_text="The written answer, where staff recorded it.")
    reason = models.TextField(blank=True)
    conditions = models.JSONField(default=list)
    lifted = models.JSONField(default=list, help_text="Those of its conditions that the owner has since lifted.")
    other_way = models.TextField(blank=True, help_text="The whole route that the owner proposes.")

    objects = Consultations.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["stage", "due_on"])]

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("consultation-detail", args=[self.pk])

    @property
    def is_overdue(self) -> bool:
        return self.stage == Stage.WAITING and self.due_on < agency_today()

    @property
    def needs_engineer(self) -> bool:
        """Whether a consent would also vouch for structures whose records lack data."""
        return any("grounds" in cover for cover in self.covers)

    @property
    def standing_conditions(self) -> list[str]:
        return [text for text in self.conditions if text not in self.lifted]

    @property
    def has_account(self) -> bool:
        """Whether anyone at the owner can give every answer here. If not, staff record its written one."""
        return any(
            user.is_owner_engineer or (user.is_road_owner and not self.needs_engineer)
            for user in self.owner.users.all()
        )
