from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Carrier, CarrierRecords, User


class Batch(models.Model):
    """One action on many vehicles or permits. A job files its requests, and each is then decided like any other."""

    CARRIER_PATH = "carrier"
    MOST_ITEMS = 2000

    class Kind(models.TextChoices):
        REQUEST = "request", _("Requests for many vehicles")
        RENEW = "renew", _("Renewal of many permits")
        RENEW_IMPORTED = "renew_imported", _("Renewal of permits issued elsewhere")

    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    language = models.CharField(max_length=8, help_text="In which its refusals are worded.")
    kind = models.CharField(max_length=16, choices=Kind)
    items = models.JSONField(help_text="The id and the label of each vehicle or permit.")
    values = models.JSONField(default=dict, help_text="What is asked for every vehicle.")
    tried = models.PositiveIntegerField(default=0, help_text="How many of the items have been filed or refused.")
    refusals = models.JSONField(default=list, help_text="label and cause, of each item that could not be filed.")
    finished_at = models.DateTimeField(null=True, help_text="When every request had its first answer.")

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} #{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("batch-detail", args=[self.pk])
