"""What staff add to the imported roads: towns, and connections that the drawing gets wrong."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.addresses import MAX_ROAD_NAME


class Town(models.Model):
    name = models.CharField(_("name"), max_length=120)
    state = models.CharField(_("state"), max_length=2, blank=True)
    latitude = models.FloatField(_("latitude"))
    longitude = models.FloatField(_("longitude"))

    class Meta:
        ordering = ["name", "state"]
        constraints = [models.UniqueConstraint(name="town_once_in_a_state", fields=["name", "state"])]

    def __str__(self) -> str:
        return f"{self.name}/{self.state}" if self.state else self.name


class Connection(models.Model):
    """Staff's word that a vehicle can, or cannot, get from one road to another here. It outlives imports."""

    class Kind(models.TextChoices):
        ADDED = "added", _("The roads connect")
        FORBIDDEN = "forbidden", _("The roads do not connect")

    kind = models.CharField(_("connection"), max_length=10, choices=Kind)
    from_road = models.CharField(_("from road"), max_length=MAX_ROAD_NAME)
    from_km = models.FloatField(_("at km"))
    to_road = models.CharField(_("to road"), max_length=MAX_ROAD_NAME)
    to_km = models.FloatField(_("at km"))
    both_ways = models.BooleanField(_("both ways"), default=True)
    reason = models.CharField(_("reason"), max_length=300)

    class Meta:
        ordering = ["from_road", "from_km", "id"]

    def __str__(self) -> str:
        return f"{self.from_road} km {self.from_km:g} {'↔' if self.both_ways else '→'} {self.to_road} km {self.to_km:g}"
