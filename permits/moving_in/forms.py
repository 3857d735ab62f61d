"""The forms on which staff file a request for a carrier."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import IdentifierField
from analysis import InputError
from inventory.errors import explain
from inventory.formfields import NumberListField
from permits.engine.vehicles import catalogue
from permits.models import FleetVehicle
from permits.office.forms.requests import RequestForm
from permits.office.services.fleet_files import spec_of
from permits.office.services.spreadsheets import plates_in
from permits.wording.vehicle_words import LABELS

_FIGURES = ("axle_loads_t", "spacings_m")


class CarrierForm(forms.Form):
    tax_id = IdentifierField("tax_id", label=_("CNPJ or CPF"))


class FilingForm(RequestForm):
    """The vehicle is one that the carrier has saved, or else a model of the catalogue with its own figures."""

    carrier_name = forms.CharField(label=_("Carrier"), max_length=200, required=False)
    model = forms.ChoiceField(label=_("Model"), required=False)
    plates = forms.CharField(label=_("Plates"), max_length=200, required=False, help_text="ABC1D23 + DEF4G56")
    axle_loads_t = NumberListField(label=LABELS["axle_loads_t"], required=False)
    spacings_m = NumberListField(label=LABELS["spacings_m"], required=False)

    def __init__(self, fleet: list[FleetVehicle], *args: Any, **kwargs: Any) -> None:
        super().__init__(fleet, None, *args, **kwargs)
        vehicle: Any = self.fields["vehicle"]
        vehicle.required = False
        vehicle.choices = [("", _("Described below")), *vehicle.choices[1:]]
        model: Any = self.fields["model"]
        model.choices = [("", "—"), *((key, spec.name) for key, spec in catalogue().items())]

    def clean_plates(self) -> list[str]:
        try:
            return plates_in(self.cleaned_data["plates"])
        except InputError as error:
            raise forms.ValidationError(explain(error)) from None

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        is_described = any(values.get(name) for name in ("model", "plates", *_FIGURES))
        if values.get("vehicle") and is_described:
            self.add_error("vehicle", gettext("Give a saved vehicle or describe one, not both."))
        elif not values.get("vehicle") and not values.get("model"):
            self.add_error("model", self.fields["model"].error_messages["required"])
        return values

    def draft_values(self) -> dict[str, Any]:
        """The values for `filing.file_for_carrier`."""
        values = super().draft_values()
        plates = values.pop("plates")
        described = {name: values.pop(name) for name in ("model", *_FIGURES)}
        if values["vehicle"]:
            return values
        spec = spec_of({name: value for name, value in described.items() if value not in (None, "")})
        return values | {"spec": spec, "units": [{"plate": plate} for plate in plates]}
