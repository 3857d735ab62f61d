"""Whose road each stretch is."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.addresses import MAX_ROAD_NAME
from inventory.choices import Carriageway, Jurisdiction, OwnerKind

MAX_OWNER_NAME = 140


class Owners(models.QuerySet["Owner"]):
    def consulted(self) -> "Owners":
        """Those whose consent a trip needs."""
        return self.filter(outside=False).exclude(kind=OwnerKind.AGENCY)


class Owner(models.Model):
    """Whoever answers for a road's bridges. Files and stored decisions know it by its name, which never changes."""

    name = models.CharField(_("name"), max_length=MAX_OWNER_NAME, unique=True)
    kind = models.CharField(_("kind of owner"), max_length=16, choices=OwnerKind)
    outside = models.BooleanField(_("issues its own permits"), default=False)
    contact = models.CharField(_("where to ask for consent"), max_length=300, blank=True)

    objects = Owners.as_manager()

    class Meta:
        ordering = ["kind", "name"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_consulted(self) -> bool:
        return not self.outside and self.kind != OwnerKind.AGENCY


class Assignment(models.Model):
    """Staff's word on a km range, over what its file says. It outlives imports, and the newest wins."""

    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME, db_index=True)
    km_from = models.FloatField(_("from km"))
    km_to = models.FloatField(_("to km"))
    owner = models.ForeignKey(Owner, models.PROTECT, null=True, blank=True, verbose_name=_("owner"))
    jurisdiction = models.CharField(_("jurisdiction"), max_length=10, choices=Jurisdiction, blank=True)
    carriageway = models.CharField(_("carriageway"), max_length=6, choices=Carriageway, blank=True)
    reason = models.CharField(_("reason"), max_length=300)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(name="assignment_km_in_order", condition=models.Q(km_from__lt=models.F("km_to")))
        ]

    def __str__(self) -> str:
        stretch = f"{self.road} km {self.km_from:g}–{self.km_to:g}"
        return f"{stretch}: {self.owner}" if self.owner else stretch
