from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inventory.formfields import DateField
from permits.fees.services.statements import read_amount
from permits.models import Slip
from permits.models.issued import agency_today
from permits.wording.formatting import local_number


class ReaisField(forms.CharField):
    """Gives a Decimal, from either language's marks."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def clean(self, value: Any) -> Decimal:
        amount = read_amount(super().clean(value))
        if amount is None:
            raise ValidationError(gettext("Enter an amount, such as 91.48."), "invalid")
        return amount

    def prepare_value(self, value: Any) -> Any:
        return local_number(value, ".2f") if isinstance(value, Decimal) else value


class ConfirmForm(forms.Form):
    amount = ReaisField(label=_("Amount received (R$)"), max_length=30)
    paid_on = DateField(label=_("Paid on"), initial=agency_today)
    identifier = forms.CharField(
        label=_("Bank's identifier"),
        max_length=100,
        required=False,
        help_text=_("The Pix transfer's id, if you have it. A second payment of the same amount needs one."),
    )


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class RefundForm(ReasonForm):
    amount = ReaisField(label=_("Amount sent back (R$)"), max_length=30)
    refunded_on = DateField(label=_("Sent back on"), initial=agency_today)
    field_order = ["amount", "refunded_on", "reason"]


class MatchForm(forms.Form):
    slip = forms.CharField(label=_("Slip's reference"), max_length=40)

    def clean_slip(self) -> Slip:
        slip = Slip.objects.filter(reference=self.cleaned_data["slip"].upper()).first()
        if slip is None:
            raise ValidationError(gettext("There is no slip with this reference."))
        return slip


class StatementForm(forms.Form):
    file = forms.FileField(label=_("Bank statement (OFX or CSV)"))


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Reference or carrier"), max_length=200, required=False, widget=forms.SearchInput)


class PeriodForm(forms.Form):
    """By default, this month so far."""

    first_day = DateField(label=_("First day"), required=False)
    last_day = DateField(label=_("Last day"), required=False)

    def clean(self) -> dict[str, Any]:
        last_day = self.cleaned_data.get("last_day") or agency_today()
        first_day = self.cleaned_data.get("first_day") or last_day.replace(day=1)
        if last_day < first_day:
            self.add_error("last_day", gettext("The period ends before it begins."))
        return {"first_day": first_day, "last_day": last_day}
