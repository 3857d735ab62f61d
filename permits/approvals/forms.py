from dataclasses import asdict, fields
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from inventory.models import Approval
from inventory.pages.forms import RecordForm, Section
from inventory.records import Envelope
from permits.approvals.selectors import trip_today
from permits.engine.vehicles import catalogue
from permits.engine.vouching import envelope_of
from permits.routing.services.asked_trip import DEFAULT_VEHICLE

_SECTIONS = (
    Section(_("Stretches"), Approval, ("owner", "road", "km_from", "km_to", "area")),
    Section(_("Open to vehicles within"), Approval, tuple(field.name for field in fields(Envelope))),
    Section(_("When and why"), Approval, ("starts_on", "ends_on", "reference", "owner_engineer", "conditions")),
)
_HELP = {
    "road": _("Left empty, all of the owner's roads."),
    "area": _("Click its corners on the map below. Only the owner's roads within it are approved."),
    "owner_engineer": _("For another owner's road, as in its letter."),
    "conditions": _("Printed on each permit that leans on this approval."),
}


class CatalogueForm(forms.Form):
    vehicle = forms.ChoiceField(
        label=_("Vehicle"),
        required=False,
        choices=lambda: [(key, vehicle.name) for key, vehicle in catalogue().items()],
    )

    def __init__(self, query: Any) -> None:
        super().__init__({"vehicle": query.get("vehicle") or DEFAULT_VEHICLE})


def approval_form(data: Any, vehicle: str, is_owner_s: bool = False) -> RecordForm:
    """Its envelope starts as that of a vehicle of the catalogue. An owner's engineer names no owner or signer."""
    left_out = ("owner", "owner_engineer") if is_owner_s else ()
    sections = [item._replace(names=tuple(name for name in item.names if name not in left_out)) for item in _SECTIONS]
    form = RecordForm(*sections, data=data)
    for name, value in asdict(envelope_of(trip_today(vehicle))).items():
        form.fields[name].initial = value
    for name in _HELP.keys() - left_out:
        form.fields[name].help_text = _HELP[name]
    if not is_owner_s:
        owner: Any = form.fields["owner"]
        owner.empty_label = _("This agency")
    return form
