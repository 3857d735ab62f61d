from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import User
from permits.engine.vehicles import parse_vehicle
from permits.models.files import StoredFile
from permits.models.issued import agency_today
from permits.models.requests import PermitRequest


class RulingRecord(StoredFile):
    """An engineer's study or a load test of one bridge, with its document."""

    class Kind(models.TextChoices):
        STUDY = "study", _("Structural study")
        LOAD_TEST = "load_test", _("Load test")

    class State(models.TextChoices):
        IN_FORCE = "in_force", pgettext_lazy("ruling", "In force")
        LAPSED = "lapsed", pgettext_lazy("ruling", "Lapsed")
        WITHDRAWN = "withdrawn", pgettext_lazy("ruling", "Withdrawn")
        EXPIRED = "expired", pgettext_lazy("ruling", "Expired")

    bridge = models.ForeignKey("inventory.Bridge", models.PROTECT, related_name="rulings")
    bridge_state = models.CharField(max_length=64, help_text="Digest of the bridge's structure and condition.")
    kind = models.CharField(max_length=16, choices=Kind)
    reference = models.CharField(max_length=100)
    spec = models.JSONField(help_text="The vehicle that was cleared, as in a vehicle file.")
    permit_kind = models.CharField(max_length=16, choices=PermitRequest.Kind)
    conditions = models.JSONField(default=list)
    checks = models.JSONField()
    valid_from = models.DateField()
    valid_until = models.DateField(null=True)
    remarks = models.TextField(blank=True)
    engineer = models.ForeignKey(User, models.PROTECT, related_name="+")
    signed_by = models.CharField(max_length=320)
    created_at = models.DateTimeField(auto_now_add=True)
    state = models.CharField(max_length=16, choices=State, default=State.IN_FORCE)
    state_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.reference

    @property
    def gross_t(self) -> float:
        return parse_vehicle(self.spec).gross_t()

    @property
    def status(self) -> "RulingRecord.State":
        """Its state, with the calendar taken into account."""
        has_ended = self.valid_until is not None and self.valid_until < agency_today()
        if self.state == self.State.IN_FORCE and has_ended:
            return self.State.EXPIRED
        return self.State(self.state)
