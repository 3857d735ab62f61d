"""What the agency decrees about its bridges: restrictions and presumptions."""

from datetime import date

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from inventory.addresses import MAX_ROAD_NAME
from inventory.choices import SCHEMES, SYSTEMS, Direction, VehicleClass
from inventory.models.bridges import Bridge
from inventory.models.owners import Owner


class RestrictionQuerySet(models.QuerySet["Restriction"]):
    def in_force(self, day: date) -> "RestrictionQuerySet":
        return self.exclude(starts_on__gt=day).exclude(ends_on__lt=day)


class Restriction(models.Model):
    """A closure, posted limits or a note, on a bridge or on a km range. Both dates count; none means no bound."""

    bridge = models.ForeignKey(Bridge, models.CASCADE, null=True, blank=True, related_name="restrictions")
    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME, blank=True, db_index=True)
    km_from = models.FloatField(_("from km"), null=True, blank=True)
    km_to = models.FloatField(_("to km"), null=True, blank=True)
    direction = models.CharField(_("direction"), max_length=10, choices=Direction, default=Direction.BOTH.value)
    closed = models.BooleanField(_("closed"), default=False)
    no_through = models.BooleanField(_("no through road"), default=False)
    needs_review = models.BooleanField(_("refer every trip"), default=False)
    max_gross_t = models.FloatField(_("gross weight limit (t)"), null=True, blank=True)
    max_axle_t = models.FloatField(_("axle load limit (t)"), null=True, blank=True)
    max_height_m = models.FloatField(_("height limit (m)"), null=True, blank=True)
    max_width_m = models.FloatField(_("width limit (m)"), null=True, blank=True)
    max_axle_group_t = models.FloatField(_("axle group limit (t)"), null=True, blank=True)
    max_length_m = models.FloatField(_("length limit (m)"), null=True, blank=True)
    note = models.CharField(_("note for drivers"), max_length=300, blank=True)
    applies_to = models.CharField(_("vehicles"), max_length=16, choices=VehicleClass, default=VehicleClass.ALL.value)
    starts_on = models.DateField(_("first day"), null=True, blank=True)
    ends_on = models.DateField(_("last day"), null=True, blank=True)
    weekdays = models.CharField(_("only on these weekdays"), max_length=40, blank=True, help_text="As sat,sun.")
    on_holidays = models.BooleanField(_("on public holidays"), default=False)
    daily_from = models.TimeField(_("from the hour"), null=True, blank=True)
    daily_until = models.TimeField(_("until the hour"), null=True, blank=True)
    reason = models.CharField(_("reason"), max_length=300, blank=True)

    objects = RestrictionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="restriction_on_bridge_or_range",
                condition=Q(bridge__isnull=False, road="")
                | (Q(bridge__isnull=True, km_from__isnull=False, km_to__isnull=False) & ~Q(road="")),
            )
        ]

    def __str__(self) -> str:
        return str(self.bridge) if self.bridge else f"{self.road} km {self.km_from:g}–{self.km_to:g}"


class Presumption(models.Model):
    """An engineer's signed value for what records lack, by place or by year built. It is revoked, never edited."""

    whole_network = models.BooleanField(_("the whole network"), default=False)
    owner = models.ForeignKey(Owner, models.PROTECT, null=True, blank=True, verbose_name=_("owner"))
    municipalities = models.CharField(_("municipalities"), max_length=4000, blank=True)
    # Road, first km and last km of the owner's or the municipalities' roads, as they were when it was signed.
    stretches = models.JSONField(default=list, editable=False)
    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME, blank=True)
    km_from = models.FloatField(_("from km"), null=True, blank=True)
    km_to = models.FloatField(_("to km"), null=True, blank=True)
    year_from = models.SmallIntegerField(_("built from"), null=True, blank=True)
    year_to = models.SmallIntegerField(_("built until"), null=True, blank=True)

    design_class = models.CharField(_("design class"), max_length=32, blank=True)
    system = models.CharField(_("structural system"), max_length=20, choices=SYSTEMS, blank=True)
    scheme = models.CharField(_("static scheme"), max_length=12, choices=SCHEMES, blank=True)
    min_span_m = models.FloatField(_("shortest span (m)"), null=True, blank=True)
    max_span_m = models.FloatField(_("longest span (m)"), null=True, blank=True)
    roadway_width_m = models.FloatField(_("roadway width (m)"), null=True, blank=True)

    reason = models.TextField(_("reason"), max_length=2000)
    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, editable=False, related_name="+")
    signer_name = models.CharField(_("signed by"), max_length=310, editable=False)
    signed_on = models.DateField(_("signed on"), editable=False)
    revoked_on = models.DateField(_("revoked on"), null=True, editable=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        place = self.road or self.municipalities or str(self.owner or "")
        if place or self.whole_network:
            return place or str(_("The whole network"))
        return f"{self.year_from or ''}–{self.year_to or ''}"
