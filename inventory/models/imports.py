import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Contents(models.TextChoices):
    BRIDGES = "bridges", _("Bridges")
    ROADS = "roads", _("Roads")


class ColumnMapping(models.Model):
    """How to read one agency's headers, kept for its next file."""

    contents = models.CharField(_("contents"), max_length=8, choices=Contents)
    name = models.CharField(_("name"), max_length=80)
    columns = models.JSONField()  # {header: field, or null to skip it}

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["contents", "name"], name="one_mapping_per_name")]

    def __str__(self) -> str:
        return self.name


def upload_path(_job: models.Model, _filename: str) -> str:
    return f"imports/{secrets.token_hex(16)}"


class ImportJob(models.Model):
    """An uploaded file on its way through preview to the cadastre."""

    class Status(models.TextChoices):
        PREVIEWING = "previewing", _("Reading the file")
        PREVIEWED = "previewed", _("Ready to apply")
        APPLYING = "applying", _("Applying")
        APPLIED = "applied", _("Applied")
        FAILED = "failed", _("Failed")

    contents = models.CharField(_("contents"), max_length=8, choices=Contents)
    file = models.FileField(_("file"), upload_to=upload_path)
    filename = models.CharField(_("file"), max_length=200)
    layer = models.CharField(_("sheet or layer"), max_length=200, blank=True)
    crs = models.CharField(_("coordinate system"), max_length=40, blank=True)
    surveyed = models.CharField(_("surveyed roads"), max_length=120, blank=True)
    mapping = models.JSONField(default=dict)
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.PREVIEWING.value)
    run = models.PositiveIntegerField(default=0)  # grows each time it is queued, so a stale run saves nothing
    headers = models.JSONField(default=list)  # [[header, a sample value], …]
    report = models.JSONField(null=True)
    error = models.TextField(blank=True)
    language = models.CharField(max_length=10)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    queued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("import-detail", args=[self.pk])

    @property
    def is_running(self) -> bool:
        return self.status in {self.Status.PREVIEWING, self.Status.APPLYING}
