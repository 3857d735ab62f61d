"""The two editors of the policy."""

from typing import Any

import tomlkit
from django import forms
from django.utils.translation import gettext_lazy as _

from inventory.formfields import NumberField


class PublishForm(forms.Form):
    based_on = forms.IntegerField(widget=forms.HiddenInput)
    note = forms.CharField(label=_("What changed, and why"), max_length=300)


class SourceForm(PublishForm):
    source = forms.CharField(
        label=_("Policy (TOML)"),
        max_length=200_000,
        widget=forms.Textarea({"class": "tall code", "spellcheck": "false"}),
    )
    field_order = ["source"]


class LimitsForm(PublishForm):
    """The policy's `office` table, for those who would rather not edit TOML."""

    auto_issue = forms.BooleanField(label=_("Issue clear cases automatically"), required=False)
    auto_deny = forms.BooleanField(label=_("Deny clear cases automatically"), required=False)
    auto_max_gross_t = NumberField(label=_("Heaviest automatic permit (t)"), min_value=1, max_value=999)
    period_days = forms.IntegerField(label=_("Longest period (days)"), min_value=1)
    single_trip_days = forms.IntegerField(label=_("Longest single trip (days)"), min_value=1)
    spare_plates = forms.IntegerField(label=_("Spare plates on a permit"), min_value=0, max_value=500, required=False)
    consent_days = forms.IntegerField(
        label=_("Days that a road owner has to answer"), min_value=1, max_value=90, required=False
    )
    consent_reminder_days = forms.IntegerField(
        label=_("Days between its reminders"), min_value=1, max_value=90, required=False
    )
    expiry_reminder_days = forms.IntegerField(
        label=_("Days of notice before a permit ends (0 for none)"), min_value=0, max_value=90, required=False
    )
    field_order = [
        *("auto_issue", "auto_deny", "auto_max_gross_t", "period_days", "single_trip_days", "spare_plates"),
        *("consent_days", "consent_reminder_days", "expiry_reminder_days"),
    ]

    def applied_to(self, source: str) -> str:
        """The policy's TOML with this form's values set, and its comments kept."""
        document = tomlkit.parse(source)
        document.setdefault("office", {})
        office: Any = document["office"]
        for name in self.field_order:
            if self.cleaned_data[name] is not None:
                office[name] = self.cleaned_data[name]
        return tomlkit.dumps(document)
