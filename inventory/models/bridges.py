from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.addresses import MAX_ROAD_NAME
from inventory.choices import SCHEMES, SYSTEMS, Completeness, Condition, Direction, Kind, Placement, Relation
from inventory.database import GeometryField


class Bridge(models.Model):
    """Any structure on or over a road. It has at least one crossing and one structural unit."""

    code = models.CharField(_("code"), max_length=64, unique=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, blank=True)
    owner = models.CharField(_("owner"), max_length=120, blank=True)
    municipality = models.CharField(_("municipality"), max_length=120, blank=True)
    latitude = models.FloatField(_("latitude"), null=True, blank=True)
    longitude = models.FloatField(_("longitude"), null=True, blank=True)
    length_m = models.FloatField(_("length (m)"), null=True, blank=True)
    condition = models.SmallIntegerField(_("condition"), choices=Condition, null=True, blank=True)
    inspected_on = models.DateField(_("last inspection"), null=True, blank=True)
    posted_limit_t = models.FloatField(_("posted limit (t)"), null=True, blank=True)
    ratings = models.JSONField(_("load ratings"), null=True, blank=True)  # as in a bridge file
    notes = models.TextField(_("notes"), blank=True)
    part_ids = models.JSONField(null=True, editable=False)  # see inventory.parts

    # The services derive the rest, so that lists and tiles read one table: the first crossing's address,
    # and what all the units have in common.
    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME, blank=True, editable=False)
    km = models.FloatField(_("km"), null=True, editable=False)
    km_end = models.FloatField(_("end km"), null=True, editable=False)
    relation = models.CharField(_("relation"), max_length=8, choices=Relation, default="unknown", editable=False)
    design_class = models.CharField(_("design class"), max_length=32, blank=True, editable=False)
    system = models.CharField(_("structural system"), max_length=20, choices=SYSTEMS, blank=True, editable=False)
    year_built = models.SmallIntegerField(_("year built"), null=True, editable=False)
    completeness = models.CharField(_("completeness"), max_length=10, choices=Completeness, editable=False)
    inspection_due_on = models.DateField(_("next inspection"), null=True, editable=False)
    geometry = GeometryField(null=True, editable=False)
    placement = models.CharField(_("placement"), max_length=12, choices=Placement, editable=False)
    town = models.CharField(_("municipality"), max_length=120, blank=True, editable=False)  # recorded, or its road's
    search_text = models.TextField(editable=False)
    updated_at = models.DateTimeField(_("last change"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["road", "km", "code"]
        indexes = [models.Index(fields=["road", "km", "code"])]

    def __str__(self) -> str:
        return self.name or self.code

    @property
    def inspection_overdue(self) -> bool:
        due_on: date | None = self.inspection_due_on
        return due_on is not None and due_on < timezone.localdate()


class Crossing(models.Model):
    """Where a structure meets one road. Position 0 is its main address, and the only one that may lack a road."""

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="crossings")
    position = models.PositiveSmallIntegerField(default=0)
    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME, blank=True)
    km = models.FloatField(_("km"), null=True, blank=True)
    km_end = models.FloatField(_("end km"), null=True, blank=True)
    relation = models.CharField(_("relation"), max_length=8, choices=Relation, default=Relation.UNKNOWN.value)
    direction = models.CharField(_("direction"), max_length=10, choices=Direction, default=Direction.BOTH.value)
    clearance_m = models.FloatField(_("vertical clearance (m)"), null=True, blank=True)
    # The stretch that it occupies, in order. With no end km, a deck reaches as far as its length.
    km_min = models.FloatField(null=True, editable=False)
    km_max = models.FloatField(null=True, editable=False)

    class Meta:
        ordering = ["bridge_id", "position"]
        indexes = [models.Index(fields=["road", "km_min"])]
        constraints = [
            models.CheckConstraint(
                name="crossing_road_has_km", condition=models.Q(road="") | models.Q(km__isnull=False)
            )
        ]

    def __str__(self) -> str:
        return f"{self.road} km {self.km}"


class StructuralUnit(models.Model):
    """A part of a bridge that works alone. The fields are those of `analysis.Structure`."""

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="units")
    position = models.PositiveSmallIntegerField(default=0)
    name = models.CharField(_("name"), max_length=200, blank=True)
    design_class = models.CharField(_("design class"), max_length=32, blank=True)
    system = models.CharField(_("structural system"), max_length=20, choices=SYSTEMS, blank=True)
    scheme = models.CharField(_("static scheme"), max_length=12, choices=SCHEMES, blank=True)
    length_m = models.FloatField(_("length (m)"), null=True, blank=True)
    spans_m = models.JSONField(_("spans (m)"), null=True, blank=True)
    cantilevers_m = models.JSONField(_("cantilevers (m)"), null=True, blank=True)
    hinges_m = models.JSONField(_("hinges (m)"), null=True, blank=True)
    deck_width_m = models.FloatField(_("deck width (m)"), null=True, blank=True)
    roadway_width_m = models.FloatField(_("roadway width (m)"), null=True, blank=True)
    footway_width_m = models.FloatField(_("footway width (m)"), null=True, blank=True)
    girders = models.SmallIntegerField(_("girders"), null=True, blank=True)
    girder_spacing_m = models.FloatField(_("girder spacing (m)"), null=True, blank=True)
    skew_deg = models.FloatField(_("skew (°)"), null=True, blank=True)
    radius_m = models.FloatField(_("radius (m)"), null=True, blank=True)
    dead_load_kn_m = models.FloatField(_("dead load (kN/m)"), null=True, blank=True)
    year_built = models.SmallIntegerField(_("year built"), null=True, blank=True)
    span_range_m = models.JSONField(_("shortest and longest span (m)"), null=True, blank=True)
    stiffness = models.JSONField(_("relative stiffness"), null=True, blank=True)
    design_roadway_width_m = models.FloatField(_("roadway width as designed (m)"), null=True, blank=True)
    year_strengthened = models.SmallIntegerField(_("year strengthened"), null=True, blank=True)
    fill_depth_m = models.FloatField(_("depth of fill (m)"), null=True, blank=True)
    prestressed = models.BooleanField(_("prestressed"), null=True, blank=True)
    details = models.JSONField(_("second-level data"), null=True, blank=True)

    class Meta:
        ordering = ["bridge_id", "position"]

    def __str__(self) -> str:
        return self.name or str(self.position + 1)
