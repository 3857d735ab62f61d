from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Carrier, CarrierRecords


def plates_of(units: list[dict[str, Any]]) -> list[str]:
    return [unit["plate"] for unit in units]


class FleetVehicle(models.Model):
    """A combination that a carrier has saved. Requests copy it, so editing it changes none of them."""

    CARRIER_PATH = "carrier"

    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="vehicles")
    name = models.CharField(_("name"), max_length=100)
    spec = models.JSONField(help_text="As in a vehicle file.")
    units = models.JSONField(default=list, help_text="From the front: plate, renavam, tare_t, spares.")
    updated_at = models.DateTimeField(auto_now=True)

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        constraints = [models.UniqueConstraint("carrier", "name", name="one_vehicle_per_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def plates(self) -> list[str]:
        return plates_of(self.units)
