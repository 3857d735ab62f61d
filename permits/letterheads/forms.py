from django import forms
from django.utils.translation import gettext_lazy as _

from permits.models import Letterhead


class LetterheadForm(forms.ModelForm):
    """It is never saved: its values go to `services.draft`."""

    crest = forms.FileField(
        label=_("Crest"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        help_text=_("PNG or JPEG. Leave it empty to keep the present one."),
    )
    remove_crest = forms.BooleanField(label=_("Print no crest"), required=False)
    based_on = forms.IntegerField(widget=forms.HiddenInput)
    field_order = ["name", "crest", "remove_crest"]

    class Meta:
        model = Letterhead
        fields = Letterhead.TEXTS
        widgets = {"legal_basis": forms.Textarea({"rows": 3}), "conditions": forms.Textarea({"rows": 5})}
        help_texts = {
            "legal_basis": _("The laws and orders under which the agency issues permits."),
            "conditions": _("One on each line. Every permit prints them, and its verification page shows them."),
        }
