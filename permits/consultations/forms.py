from typing import Any

import django_filters as filters
from django import forms
from django.utils.translation import gettext_lazy as _

from permits.models import Stage
from permits.office.forms.requests import text_field

ANSWERS = [
    (Stage.CONSENTED.value, _("Consent")),
    (Stage.PROPOSED.value, _("Propose another way")),
    (Stage.REFUSED.value, _("Refuse")),
]


class ConsultationFilter(filters.FilterSet):
    stage = filters.ChoiceFilter(label=_("Status"), choices=Stage.choices, empty_label=_("Any"))


class _OwnersWordForm(forms.Form):
    """Where staff record what the owner wrote, it asks for the letter too."""

    def __init__(self, *args: Any, is_recorded: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if is_recorded:
            self.fields["letter"] = forms.CharField(label=_("The letter's number and date"), max_length=300)


class AnswerForm(_OwnersWordForm):
    answer = forms.ChoiceField(label=_("Answer"), choices=ANSWERS, widget=forms.RadioSelect)
    conditions = text_field(
        _("Conditions of the consent"), required=False, help_text=_("One a line. They are printed on the permit.")
    )
    other_way = forms.CharField(
        label=_("The other way"),
        required=False,
        max_length=20_000,
        help_text=_("The whole route, by road and km, written as the itinerary is."),
    )
    reason = text_field(_("Reason, for the carrier"), required=False, help_text=_("Needed unless you consent."))

    def __init__(self, *args: Any, is_recorded: bool, **kwargs: Any) -> None:
        super().__init__(*args, is_recorded=is_recorded, **kwargs)
        if is_recorded:
            self.fields["signed_by"] = forms.CharField(label=_("Who signed it for the owner"), max_length=200)

    def clean_conditions(self) -> list[str]:
        return str(self.cleaned_data["conditions"]).splitlines()


class WithdrawalForm(_OwnersWordForm):
    reason = text_field(_("Reason, for the carrier"))


class LiftForm(_OwnersWordForm):
    condition = forms.ChoiceField(label=_("Which condition"), widget=forms.RadioSelect)

    def __init__(self, conditions: list[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        condition: Any = self.fields["condition"]
        condition.choices = [(text, text) for text in conditions]
