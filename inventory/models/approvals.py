"""Standing consent: stretches that their owner has signed as open to the vehicles within an envelope."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.addresses import MAX_ROAD_NAME
from inventory.models.owners import Owner

MAX_ENGINEER_NAME = 200


class Approval(models.Model):
    """It is revoked, never edited. With no owner, it is for the agency's own roads."""

    owner = models.ForeignKey(Owner, models.PROTECT, null=True, blank=True, verbose_name=_("owner"))
    road = models.CharField(_("road"), max_length=MAX_ROAD_NAME, blank=True)
    km_from = models.FloatField(_("from km"), null=True, blank=True)
    km_to = models.FloatField(_("to km"), null=True, blank=True)
    area = models.CharField(_("area drawn on the map"), max_length=4000, blank=True)
    # Road, first km and last km of what those chose when it was signed. A road that the owner gains later is not in it.
    stretches = models.JSONField(default=list, editable=False)

    max_gross_t = models.FloatField(_("gross weight limit (t)"))
    max_axle_t = models.FloatField(_("axle load limit (t)"))
    max_group_t = models.FloatField(_("axle group limit (t)"))
    min_wheelbase_m = models.FloatField(_("least distance from first axle to last (m)"))
    max_length_m = models.FloatField(_("length limit (m)"))
    max_width_m = models.FloatField(_("width limit (m)"))
    max_height_m = models.FloatField(_("height limit (m)"))

    starts_on = models.DateField(_("first day"), null=True, blank=True)
    ends_on = models.DateField(_("last day"), null=True, blank=True)
    conditions = models.TextField(_("conditions"), max_length=2000, blank=True)
    reference = models.CharField(_("study or letter that it rests on"), max_length=300)
    owner_engineer = models.CharField(_("the owner's engineer who signed it"), max_length=MAX_ENGINEER_NAME, blank=True)

    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, editable=False, related_name="+")
    signer_name = models.CharField(_("signed by"), max_length=310, editable=False)
    signed_on = models.DateField(_("signed on"), editable=False)
    revoked_on = models.DateField(_("revoked on"), null=True, editable=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return " ".join(filter(None, (f"#{self.pk}", str(self.owner or ""), self.road)))

    @property
    def length_km(self) -> float:
        return round(sum(high_km - low_km for _road, low_km, high_km in self.stretches), 3)
