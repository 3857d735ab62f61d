"""The policy's table of escorts, a row a form."""

from typing import Any

import tomlkit
from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from inventory.formfields import NumberField

_MEASURES = ("width_over_m", "height_over_m", "length_over_m", "gross_over_t")
_CARRIAGEWAYS = {
    "any": pgettext_lazy("carriageway", "Any"),
    "single": pgettext_lazy("carriageway", "Single"),
    "dual": pgettext_lazy("carriageway", "Dual"),
}


class EscortRowForm(forms.Form):
    width_over_m = NumberField(label=_("Wider than (m)"), min_value=0, max_value=20, required=False)
    height_over_m = NumberField(label=_("Higher than (m)"), min_value=0, max_value=20, required=False)
    length_over_m = NumberField(label=_("Longer than (m)"), min_value=0, max_value=500, required=False)
    gross_over_t = NumberField(label=_("Heavier than (t)"), min_value=1, max_value=5000, required=False)
    carriageway = forms.ChoiceField(label=_("Carriageway"), choices=_CARRIAGEWAYS.items(), initial="any")
    vehicles = forms.IntegerField(label=_("Private escort vehicles"), min_value=0, max_value=20, required=False)
    police = forms.BooleanField(label=_("Police escort"), required=False)
    speed_km_h = forms.IntegerField(label=_("Top speed (km/h)"), min_value=1, max_value=120, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label

    def clean(self) -> None:
        row = self.row()
        if self.errors or not row.keys() - {"carriageway"}:
            return
        if row.keys().isdisjoint(_MEASURES):
            raise ValidationError(
                _("Each row of escorts needs a length, width, height or weight over which it applies.")
            )
        if "vehicles" not in row:
            self.add_error("vehicles", _("Give a number, or 0 for none."))

    def row(self) -> dict[str, Any]:
        """What is filled in, as the policy holds it."""
        return {name: value for name, value in self.cleaned_data.items() if value is not None and value is not False}


EscortRows = forms.formset_factory(EscortRowForm, extra=3, max_num=100, validate_max=True)


def with_escorts(source: str, rows: Any) -> str:
    """The policy's TOML with the table of these forms, and its comments kept. An emptied row is dropped."""
    table = tomlkit.array().multiline(True)
    for form in rows:
        if "vehicles" in (row := form.row()):
            inline = tomlkit.inline_table()
            inline.update(row)
            table.append(inline)
    document = tomlkit.parse(source)
    document.pop("escorts", None)
    document["escorts"] = table
    return tomlkit.dumps(document)
