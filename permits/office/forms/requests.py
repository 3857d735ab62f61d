from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from inventory.formfields import DateField, NumberField
from inventory.network.legs import MAX_ROUTE_CHARACTERS
from permits.models import FleetVehicle, Message, PermitRequest
from permits.office.services.files import ACCEPTED

_PLACE = forms.TextInput({"list": "towns", "data-place": True, "autocomplete": "off"})


def text_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=Message.MAX_LENGTH, widget=forms.Textarea, **options)


def document_field(label: Any, **options: Any) -> forms.FileField:
    return forms.FileField(
        label=label, widget=forms.FileInput({"accept": ACCEPTED}), help_text="PDF, JPEG, PNG", **options
    )


class RequestForm(forms.Form):
    vehicle = forms.TypedChoiceField(label=_("Vehicle"), coerce=int, empty_value=None)
    gross_t = NumberField(
        label=_("Gross weight, PBTC (t)"),
        min_value=1,
        max_value=5000,
        required=False,
        help_text=_("Only if it differs from the saved vehicle's. All axles are scaled alike."),
    )
    cargo = forms.CharField(label=_("Cargo"), max_length=200)
    art = forms.CharField(label=_("Engineer's ART"), max_length=40, required=False)
    kind = forms.ChoiceField(label=_("Kind of permit"), choices=PermitRequest.Kind.choices)
    starts_on = DateField(label=_("First day"))
    ends_on = DateField(label=_("Last day"), required=False, help_text=_("Leave it empty for as long as is allowed."))
    escorted = forms.BooleanField(label=_("Indivisible load with an escort (single trip only)"), required=False)
    origin = forms.CharField(
        label=_("Origin"), max_length=200, required=False, widget=_PLACE, help_text=_("A town, or ROAD:KM.")
    )
    destination = forms.CharField(label=_("Destination"), max_length=200, required=False, widget=_PLACE)
    route = forms.CharField(
        label=_("Roads and km"),
        max_length=MAX_ROUTE_CHARACTERS,
        required=False,
        widget=forms.Textarea,
        help_text=_(
            "One leg a line, like SP-310:520-480. Leave it empty to get the shortest route that the vehicle can pass."
        ),
    )

    def __init__(self, fleet: list[FleetVehicle], draft: PermitRequest | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(v.pk, f"{v.name} · {v.plates[0]}") for v in fleet]
        field: Any = self.fields["vehicle"]
        field.required = draft is None
        # A draft keeps its own copy of the vehicle, which may have been changed or removed since.
        unchosen = _("As it is in this draft: %(name)s") % draft.spec if draft else _("Choose from your fleet…")
        field.choices = [("", unchosen), *choices]


class TextForm(forms.Form):
    text = text_field(_("Message"))


class AttachmentForm(forms.Form):
    file = document_field(_("Add a document"))
