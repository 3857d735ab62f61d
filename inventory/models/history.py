from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.choices import Source
from inventory.models.bridges import Bridge


class ChangeSet(models.Model):
    """All that one form, bulk edit, import or API call changed. It can be undone as a whole."""

    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    author = models.CharField(_("author"), max_length=310)
    source = models.CharField(_("source"), max_length=8, choices=Source)
    note = models.CharField(_("note"), max_length=200, blank=True)
    undoes = models.ForeignKey("self", models.PROTECT, null=True, related_name="undone_by")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return str(self.pk)


class Change(models.Model):
    """One edit of one record. It outlives what it describes."""

    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        UPDATED = "updated", _("Changed")
        DELETED = "deleted", _("Deleted")

    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False)
    author = models.CharField(_("author"), max_length=310)
    source = models.CharField(_("source"), max_length=8, choices=Source)
    note = models.CharField(_("note"), max_length=200, blank=True)
    action = models.CharField(max_length=8, choices=Action)
    subject = models.CharField(max_length=24)  # the model's name, in lower case
    subject_id = models.BigIntegerField(null=True)
    label = models.CharField(max_length=200)
    bridge = models.ForeignKey(Bridge, models.DO_NOTHING, null=True, db_constraint=False, related_name="changes")
    diff = models.JSONField()  # {field: [before, after]}
    change_set = models.ForeignKey(ChangeSet, models.PROTECT, null=True, related_name="changes")  # none in 0.1.0
    # For undo: the earlier columns of a plain row, with what `diff` leaves out, such as its links, file and line.
    replaced = models.JSONField(null=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["subject", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.label}: {self.action}"

    @property
    def is_public(self) -> bool:
        """Inspections hold notes, and attachments name drawings, that are for staff."""
        return self.subject not in {"inspection", "attachment"}


class Revision(models.Model):
    """One row, whose numbers grow with every write. Processes compare them to know that a cache is stale."""

    cadastre = models.BigIntegerField(default=0)
    network = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.cadastre)
