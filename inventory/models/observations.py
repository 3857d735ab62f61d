"""What staff add to a bridge over its life: inspections, photos and drawings."""

import secrets
from pathlib import PurePath

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.choices import Condition
from inventory.models.bridges import Bridge


class Inspection(models.Model):
    class Standard(models.TextChoices):
        NBR_9452 = "nbr_9452", "NBR 9452"
        DNIT_010 = "dnit_010", "DNIT 010"

    class Kind(models.TextChoices):
        INITIAL = "initial", _("Initial")
        ROUTINE = "routine", _("Routine")
        SPECIAL = "special", _("Special")
        EXTRAORDINARY = "extraordinary", _("Extraordinary")

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="inspections")
    inspected_on = models.DateField(_("date"))
    standard = models.CharField(_("standard"), max_length=10, choices=Standard, default=Standard.NBR_9452.value)
    kind = models.CharField(_("kind"), max_length=14, choices=Kind, default=Kind.ROUTINE.value)
    grade = models.SmallIntegerField(_("structural grade"), choices=Condition)
    functional_grade = models.SmallIntegerField(_("functional grade"), choices=Condition, null=True, blank=True)
    durability_grade = models.SmallIntegerField(_("durability grade"), choices=Condition, null=True, blank=True)
    next_due_on = models.DateField(_("next inspection"), null=True, blank=True)
    inspector = models.CharField(_("inspected by"), max_length=120, blank=True)
    notes = models.TextField(_("notes"), blank=True, max_length=20_000)  # for staff only

    class Meta:
        ordering = ["-inspected_on", "-id"]

    def __str__(self) -> str:
        return f"{self.inspected_on}: {self.grade}"


def attachment_path(_attachment: models.Model, filename: str) -> str:
    return f"bridges/{secrets.token_hex(16)}{PurePath(filename).suffix.lower()}"


class Attachment(models.Model):
    class Kind(models.TextChoices):
        PHOTO = "photo", _("Photo")
        DRAWING = "drawing", _("Drawing")
        DOCUMENT = "document", _("Document")

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="attachments")
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    title = models.CharField(_("title"), max_length=200, blank=True)
    file = models.FileField(_("file"), upload_to=attachment_path)
    filename = models.CharField(max_length=200, editable=False)
    content_type = models.CharField(max_length=100, editable=False)
    size_bytes = models.PositiveBigIntegerField(editable=False)
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-uploaded_at", "-id"]

    def __str__(self) -> str:
        return self.title or self.filename

    @property
    def is_public(self) -> bool:
        return self.kind == self.Kind.PHOTO
