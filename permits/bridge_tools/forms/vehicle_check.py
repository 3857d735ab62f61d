"""The vehicle to check on one bridge."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.codes import DESIGN_CLASSES
from inventory.formfields import NumberField, NumberListField, tie_to_choice
from inventory.records import BridgeRecord
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.selectors import current_policy

DEFAULT_VEHICLE = "rt-74-25"
_TYPED = "own"
_OF_ONE_VEHICLE = ("gross_t", "axle_loads_t", "spacings_m")


class VehicleCheckForm(forms.Form):
    vehicle = forms.ChoiceField(label=_("Vehicle"))
    gross_t = NumberField(label=_("Another gross weight (t)"), min_value=1, max_value=2000, required=False)
    off_the_cargo = forms.BooleanField(label=_("Change only the cargo, not every axle"), required=False)
    presumed_class = forms.ChoiceField(
        label=_("Suppose the class is"), choices=[("", "—"), *((name, name) for name in DESIGN_CLASSES)], required=False
    )
    escorted = forms.BooleanField(label=_("Indivisible load, with an escort"), required=False)
    axle_loads_t = NumberListField(
        label=_("Axle loads (t)"), help_text=_("From the front, as 6 + 8.5 + 8.5."), required=False
    )
    spacings_m = NumberListField(label=_("Axle spacings (m)"), help_text=_("One fewer than the axles."), required=False)

    def __init__(self, data: Any, bridge: BridgeRecord) -> None:
        super().__init__(data or {"vehicle": DEFAULT_VEHICLE}, auto_id="trial-%s")
        vehicles = [(key, gettext(spec.name)) for key, spec in catalogue().items()]
        tie_to_choice(self, "vehicle", _OF_ONE_VEHICLE)
        if self.data.get("axle_loads_t") or self.data.get("spacings_m"):
            # The list must not name a vehicle that was not the one checked.
            vehicles.append((_TYPED, gettext("Another, axle by axle…")))
            self.data = {**self.data, "vehicle": _TYPED, "shown_vehicle": ""}
            tie_to_choice(self, "vehicle", _OF_ONE_VEHICLE)
        self.fields["vehicle"].choices = vehicles  # type: ignore[attr-defined]
        if all(unit.structure.design_class for unit in bridge.units):
            del self.fields["presumed_class"]

    def trip(self) -> Trip:
        """Axles typed in replace the catalogue's vehicle."""
        values = self.cleaned_data
        if values["vehicle"] == _TYPED:
            vehicle = parse_vehicle({name: values[name] or [] for name in ("axle_loads_t", "spacings_m")})
        else:
            vehicle = catalogue()[values["vehicle"]]
        permit = PermitKind.SINGLE_TRIP if values["escorted"] else PermitKind.PERIOD
        terms = Terms(timezone.localdate(), None, permit, values["escorted"], values.get("presumed_class"))
        trip = Trip(vehicle, terms, current_policy())
        if not values["gross_t"]:
            return trip
        # A structure's own limit is for axles scaled alike, and must be open to checking that way.
        return trip.loaded_to(values["gross_t"]) if values["off_the_cargo"] else trip.with_gross_t(values["gross_t"])
