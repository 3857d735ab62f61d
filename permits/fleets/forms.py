from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from permits.office.forms.requests import RequestForm


class Selection(forms.Form):
    """The ticked rows of a list, or all that its filter finds."""

    id = forms.Field(required=False, widget=forms.MultipleHiddenInput)
    all = forms.BooleanField(required=False)

    def among(self, found: QuerySet[Any]) -> QuerySet[Any]:
        self.full_clean()
        if self.cleaned_data["all"]:
            return found
        ids = [text for text in self.cleaned_data["id"] or () if text.isascii() and text.isdigit() and len(text) < 19]
        return found.filter(pk__in=ids)


class ManyRequestsForm(RequestForm):
    """One trip, for the vehicles that a `Selection` names."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:

        super().__init__([], None, *args, **kwargs)
        del self.fields["vehicle"]
        self.fields["gross_t"].help_text = _("Only to give all of them one weight. The difference is cargo.")
