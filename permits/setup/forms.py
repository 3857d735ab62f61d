from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from analysis.codes import BRAZILIAN_CLASSES
from inventory.models import Owner
from permits.engine.vehicles import catalogue
from permits.routing.forms import DEFAULT_VEHICLE
from permits.setup.services.acts import APPROVAL, FIXED_ACTS

DEFAULTS = {"vehicle": DEFAULT_VEHICLE, "design_class": "TB-45", "trips": 50, "seed": 1}


class SampleForm(forms.Form):
    vehicle = forms.ChoiceField(
        label=_("Vehicle"), choices=lambda: [(key, vehicle.name) for key, vehicle in catalogue().items()]
    )
    design_class = forms.ChoiceField(label=_("Class to presume"), choices=[(name, name) for name in BRAZILIAN_CLASSES])
    trips = forms.IntegerField(label=_("Trips"), min_value=1, max_value=500)
    seed = forms.IntegerField(label=_("Sample number"), min_value=0, max_value=999_999)
    supposed = forms.MultipleChoiceField(required=False, widget=forms.MultipleHiddenInput)

    def __init__(self, query: QueryDict | dict[str, Any]) -> None:
        supposed = query.getlist("supposed") if isinstance(query, QueryDict) else query["supposed"]
        super().__init__(
            {name: query.get(name, default) for name, default in DEFAULTS.items()} | {"supposed": supposed}
        )
        owners = Owner.objects.values_list("name", flat=True)
        field: Any = self.fields["supposed"]
        field.choices = [(act, act) for act in (*FIXED_ACTS, *(APPROVAL + owner for owner in owners))]

    def clean_supposed(self) -> list[str]:
        return sorted(set(self.cleaned_data["supposed"]))
