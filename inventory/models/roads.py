from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.addresses import MAX_ROAD_NAME
from inventory.choices import Direction, Importance, Jurisdiction
from inventory.database import GeometryField
from inventory.models.owners import MAX_OWNER_NAME


class RoadSegment(models.Model):
    """A stretch of one road. Its line runs from `km_start` to `km_end`, with any parts in that order."""

    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME)
    km_start = models.FloatField(_("from km"))
    km_end = models.FloatField(_("to km"))
    name = models.CharField(_("name"), max_length=200, blank=True)
    operator = models.CharField(_("operator"), max_length=120, blank=True)
    owner = models.CharField(_("owner"), max_length=MAX_OWNER_NAME, blank=True)  # an Owner's name, as its file says
    jurisdiction = models.CharField(_("jurisdiction"), max_length=10, choices=Jurisdiction, blank=True)
    municipality = models.CharField(_("municipality"), max_length=120, blank=True)
    # As its file says. With a host road it is driven all the same, on the host's pavement.
    planned = models.BooleanField(_("planned"), default=False)
    divided = models.BooleanField(_("divided"), default=False)
    host_road = models.CharField(_("runs on the pavement of"), max_length=MAX_ROAD_NAME, blank=True)
    shared_with = models.JSONField(_("shares its pavement with"), default=list, blank=True)
    direction = models.CharField(_("direction"), max_length=10, choices=Direction, default=Direction.BOTH.value)
    layer = models.SmallIntegerField(_("layer"), default=0)
    max_weight_t = models.FloatField(_("gross weight limit (t)"), null=True, blank=True)
    max_height_m = models.FloatField(_("height limit (m)"), null=True, blank=True)
    # Whatever else its file restricts, each with the fields of a RestrictionRecord.
    limits = models.JSONField(_("other limits"), default=list, blank=True)
    # Those off it that its file forbids: its own km, the other road, and that road's km.
    forbidden_turns = models.JSONField(_("forbidden turns"), default=list, blank=True)
    importance = models.CharField(_("class of road"), max_length=5, choices=Importance, blank=True)
    ferry = models.BooleanField(_("ferry"), default=False)
    measured = models.BooleanField(_("km measured along the line"), default=False)
    noded = models.BooleanField(default=False)  # its source splits lines at every junction
    source_id = models.CharField(max_length=64, blank=True)
    geometry = GeometryField(null=True, blank=True)

    class Meta:
        ordering = ["road", "km_start", "km_end"]
        indexes = [models.Index(fields=["road", "km_start"])]
        constraints = [
            models.CheckConstraint(name="segment_km_in_order", condition=models.Q(km_start__lte=models.F("km_end")))
        ]

    def __str__(self) -> str:
        return f"{self.road} km {self.km_start:g}–{self.km_end:g}"


class Survey(models.Model):
    """Staff's word that every structure of a stretch is on record."""

    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME, db_index=True)
    km_from = models.FloatField(_("from km"))
    km_to = models.FloatField(_("to km"))
    note = models.CharField(_("note"), max_length=200, blank=True)
    declared_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    declared_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["road", "km_from"]
        constraints = [
            models.CheckConstraint(name="survey_km_in_order", condition=models.Q(km_from__lte=models.F("km_to")))
        ]

    def __str__(self) -> str:
        return f"{self.road} km {self.km_from:g}–{self.km_to:g}"
