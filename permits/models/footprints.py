"""The index of live permits and open requests, by stretch and by bridge. `office.services.footprints` keeps it."""

from django.db import models

from inventory.addresses import MAX_ROAD_NAME
from permits.models.requests import PermitRequest


class Footprint(models.Model):
    """The stretches of a route or an area, and the bridges met there. It never changes, so requests share it."""

    digest = models.CharField(max_length=64, unique=True)
    is_area = models.BooleanField(default=False, db_index=True)

    def __str__(self) -> str:
        return self.digest


class FootprintStretch(models.Model):
    footprint = models.ForeignKey(Footprint, models.CASCADE, related_name="+")
    road = models.CharField(max_length=MAX_ROAD_NAME, help_text="Without its state.")
    low_km = models.FloatField()
    high_km = models.FloatField()

    class Meta:
        indexes = [models.Index(fields=["road", "low_km"])]

    def __str__(self) -> str:
        return f"{self.road}:{self.low_km:g}-{self.high_km:g}"


class FootprintBridge(models.Model):
    footprint = models.ForeignKey(Footprint, models.CASCADE, related_name="+")
    bridge_id = models.BigIntegerField(db_index=True, help_text="No key, since it must outlast a deleted bridge.")

    def __str__(self) -> str:
        return str(self.bridge_id)


class IndexEntry(models.Model):
    """The footprint that the latest check of a request, or of its permit, found. One with no entry is anywhere."""

    request = models.OneToOneField(PermitRequest, models.CASCADE, related_name="index_entry")
    footprint = models.ForeignKey(Footprint, models.PROTECT, related_name="entries")

    def __str__(self) -> str:
        return f"#{self.request_id}"
