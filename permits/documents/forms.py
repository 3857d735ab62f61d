"""Where the vehicle stands, as an inspector types it."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inventory.formfields import KmField, RoadField
from inventory.network.snapshot import current
from permits.validity.standing import Spot


class SpotForm(forms.Form):
    """Both fields, or neither."""

    road = RoadField(label=_("Road"), required=False, max_length=100)
    km = KmField(label="Km", required=False)

    def clean(self) -> dict[str, Any]:
        road, km = self.cleaned_data.get("road"), self.cleaned_data.get("km")
        if not self.errors and bool(road) != (km is not None):
            self.add_error("km" if road else "road", gettext("Give both the road and the km, or neither."))
        elif road:
            # A mistyped road must not read as a vehicle off its route.
            snapshot = current()
            if not snapshot.network.roads.labels(road) and not snapshot.sites.get(road):
                self.add_error("road", gettext("There is no road {road} on record.").format(road=road))
        return self.cleaned_data

    @property
    def spot(self) -> Spot | None:
        """Of a valid form."""
        road = self.cleaned_data["road"]
        return Spot(road, self.cleaned_data["km"]) if road else None
