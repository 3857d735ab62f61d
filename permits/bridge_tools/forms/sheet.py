"""Choosing the vehicle of a calculation sheet, and how it crosses."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy

from analysis import InputError, Traffic
from inventory.errors import explain
from inventory.formfields import NumberListField
from permits.bridge_tools.services.sheets import WAYS_TO_CROSS
from permits.engine.policies import Policy
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.wording.words import listed, term

DEFAULT_VEHICLE = "rt-74-20"


def crossing_label(name: str) -> str:
    way = WAYS_TO_CROSS[name]
    text = gettext("escorted trip") if way.escorted else term(way.permit)
    if way.conditions:
        text += f", {listed(map(term, way.conditions))}"
    return text[:1].upper() + text[1:]


class SheetForm(forms.Form):
    vehicle = forms.ChoiceField(label=gettext_lazy("Vehicle"), required=False)
    axle_loads_t = NumberListField(label=gettext_lazy("Or axle loads (t)"), required=False)
    spacings_m = NumberListField(label=gettext_lazy("And spacings (m)"), required=False)
    crossing = forms.ChoiceField(label=gettext_lazy("Kind of crossing"), required=False)

    def __init__(self, query: Any) -> None:
        super().__init__({"vehicle": DEFAULT_VEHICLE, **query.dict()}, label_suffix="")
        vehicles = [(key, gettext(vehicle.name)) for key, vehicle in catalogue().items()]
        crossings = [(name, crossing_label(name)) for name in WAYS_TO_CROSS]
        self.fields["vehicle"].choices = vehicles  # type: ignore[attr-defined]
        self.fields["crossing"].choices = crossings  # type: ignore[attr-defined]
        self.fields["axle_loads_t"].widget.attrs["placeholder"] = "6 + 10 + 10"
        self.fields["spacings_m"].widget.attrs["placeholder"] = "4 + 3"

    def clean(self) -> None:
        """Axles typed in replace the catalogue's vehicle."""
        values = self.cleaned_data
        self.crossing_name = values.get("crossing") or "period"
        self.spec = catalogue()[values.get("vehicle") or DEFAULT_VEHICLE]
        if not self.errors and (values["axle_loads_t"] or values["spacings_m"]):
            typed = {name: values[name] or [] for name in ("axle_loads_t", "spacings_m")}
            try:
                self.spec = parse_vehicle({"name": gettext("As typed"), **typed})
            except InputError as error:
                self.add_error(None, explain(error))

    def trip(self, policy: Policy) -> Trip:
        way = WAYS_TO_CROSS[self.crossing_name]
        terms = Terms(timezone.localdate(), permit=way.permit, escorted=way.escorted)
        return Trip(self.spec, terms, policy)

    def traffic(self) -> Traffic:
        return WAYS_TO_CROSS[self.crossing_name].traffic
