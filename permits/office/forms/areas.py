"""The fields in which a carrier chooses the area of a network permit."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from inventory.formfields import NumberField
from inventory.network.chosen_area import KINDS, MAX_POLYGON_CHARACTERS, MAX_RADIUS_KM

ROUTE = "route"
PLACE = forms.TextInput({"list": "towns", "data-place": True, "autocomplete": "off"})
_MOST_LIST_CHARACTERS = 20_000
_FIELDS_OF = {
    "municipalities": ("municipalities",),
    "centre": ("centre", "radius_km"),
    "polygon": ("polygon",),
    "roads": ("roads",),
}


def _list_field(label: Any, help_text: Any) -> forms.CharField:
    return forms.CharField(
        label=label, max_length=_MOST_LIST_CHARACTERS, required=False, widget=forms.Textarea, help_text=help_text
    )


class AreaForm(forms.Form):
    extent = forms.ChoiceField(
        label=_("The permit is for"),
        required=False,
        choices=[
            (ROUTE, _("One route")),
            ("municipalities", _("The network of some municipalities")),
            ("centre", _("The network within a radius")),
            ("polygon", _("The network within an outline")),
            ("roads", _("A list of roads")),
            ("state", _("The network of the whole state")),
        ],
    )
    municipalities = _list_field(_("Municipalities"), _("One to a line."))
    centre = forms.CharField(label=_("Centre"), max_length=200, required=False, widget=PLACE)
    radius_km = NumberField(label=_("Radius (km)"), min_value=0.1, max_value=MAX_RADIUS_KM, required=False)
    polygon = forms.CharField(
        label=_("Outline"),
        max_length=MAX_POLYGON_CHARACTERS,
        required=False,
        widget=forms.TextInput({"data-corners": True}),
        help_text=_("Click its corners on the map, or type them as LAT,LON; LAT,LON; LAT,LON."),
    )
    roads = _list_field(_("List of roads"), _("One to a line: whole, like SP-294, or in part, like SP-300:300-420."))

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        for name in _FIELDS_OF.get(values.get("extent", ""), ()):
            if name not in self.errors and not values[name]:
                self.add_error(name, self.fields[name].error_messages["required"])
        return values

    def chosen_area(self) -> dict[str, Any]:
        """Of a valid form. Empty for a route."""
        values = self.cleaned_data
        extent = values["extent"]
        if extent == "state":
            return {"state": True}
        if extent == "municipalities":
            return {extent: names_in(values[extent], also=",")}
        if extent == "roads":
            # A comma within a number is a decimal mark.
            return {extent: names_in(re.sub(r",(?=\s*[^\W\d])(?!\s*km)", ";", values[extent]))}
        return {name: values[name] for name in _FIELDS_OF.get(extent, ())}


def names_in(text: str, also: str = "") -> list[str]:
    """One to a line, or parted by semicolons or by any of `also`."""
    return [name.strip() for name in re.split(f"[;\n{also}]", text) if name.strip()]


def initial_for_area(area: Mapping[str, Any]) -> dict[str, Any]:
    extent = next((kind for kind in KINDS if kind in area), ROUTE)
    typed = {name: "\n".join(value) if name in ("municipalities", "roads") else value for name, value in area.items()}
    return typed | {"extent": extent}
