"""The forms of the studies that put vehicles on the whole cadastre."""

import math
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from inventory.network.places import find_place
from inventory.network.snapshot import current
from permits.routing.services.asked_trip import DEFAULT_VEHICLE
from permits.selectors import presumed_owners
from permits.studies.forms.base import VehicleField, VehicleForm, as_on_trip_page
from permits.studies.services.calculation import Json


class ReachForm(VehicleForm):
    main_fields = ("vehicle", "gross_t", "origin", "presume_class")

    origin = as_on_trip_page("origin")
    presume_consent = as_on_trip_page("presume_consent")

    def slider_range_t(self) -> tuple[int, int]:
        """Up to half as much again as the vehicle's own weight, so that moving the slider does not change it."""
        if not self.is_valid():
            return 1, 1
        vehicle = self._vehicle()
        tare_t = sum(vehicle.empty_axle_loads_t or (1,))
        heaviest_t = max(1.5 * vehicle.gross_t(self.policy.kn_per_tonne), self.cleaned_data["gross_t"] or 0)
        return math.ceil(tare_t), math.ceil(heaviest_t)

    def params(self) -> Json:
        trip = self.trip()
        if owner := self.cleaned_data["presume_consent"]:
            trip = replace(trip, terms=replace(trip.terms, presumed_consent=tuple(presumed_owners([owner]))))
        origin = self.cleaned_data["origin"] or None
        if origin:
            find_place(current(), origin)  # an unknown place is refused before any work starts
        return trip.as_dict() | {"origin": origin}


class VehicleTrialForm(VehicleForm):
    main_fields = ("vehicle", "gross_t", "against", "presume_class")

    vehicle = VehicleField(own_axles=True, label=_("New vehicle"), initial="rt-91-30")
    against = VehicleField(label=_("Vehicle to compare with"), initial=DEFAULT_VEHICLE)

    def params(self) -> Json:
        new = self.trip()
        usual = replace(new, vehicle=self.cleaned_data["against"])
        return {"before": usual.as_dict() | {"origin": None}, "after": new.as_dict() | {"origin": None}}
