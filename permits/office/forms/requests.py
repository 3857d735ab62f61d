from contextlib import suppress
from copy import deepcopy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.forms import IdentifierField
from analysis import InputError
from inventory.formfields import DateField, NumberField
from inventory.network.legs import MAX_ROUTE_CHARACTERS
from inventory.network.places import MAX_PLACE_CHARACTERS, AmbiguousPlaceError
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.engine.vehicles.changes import with_changes
from permits.models import FleetVehicle, Message, PermitRequest
from permits.models.issued import agency_today
from permits.office.forms.areas import PLACE, AreaForm, initial_for_area
from permits.office.selectors.fleet import linked_vehicle_id
from permits.office.services.files import ACCEPTED
from permits.routing.forms import LoadingField, TripForm
from permits.routing.services.asked_trip import SIZE_FIELDS, permit_kind
from permits.routing.services.planner import MAX_VIA_POINTS

_ROUTE_FIELDS = ("origin", "via", "destination", "returns", "route")


def text_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=Message.MAX_LENGTH, widget=forms.Textarea, **options)


def document_field(label: Any, **options: Any) -> forms.FileField:
    return forms.FileField(
        label=label, widget=forms.FileInput({"accept": ACCEPTED}), help_text="PDF, JPEG, PNG", **options
    )


class RequestForm(AreaForm):
    vehicle = forms.TypedChoiceField(label=_("Vehicle"), coerce=int, empty_value=None)
    gross_t = NumberField(
        label=_("Gross weight, PBTC (t)"),
        min_value=1,
        max_value=5000,
        required=False,
        help_text=_("Only if it differs from the saved vehicle's. The difference is cargo."),
    )
    length_m = deepcopy(TripForm.base_fields["length_m"])
    width_m = deepcopy(TripForm.base_fields["width_m"])
    height_m = deepcopy(TripForm.base_fields["height_m"])
    loading = LoadingField()
    cargo = forms.CharField(label=_("Cargo"), max_length=200)
    art = forms.CharField(label=_("Engineer's ART"), max_length=40, required=False)
    kind = forms.ChoiceField(label=_("Kind of permit"), choices=PermitRequest.Kind.choices)
    starts_on = DateField(label=_("First day"))
    ends_on = DateField(label=_("Last day"), required=False, help_text=_("Leave it empty for as long as is allowed."))
    escorted = forms.BooleanField(label=_("Indivisible load with an escort (single trip only)"), required=False)
    origin = forms.CharField(
        label=_("Origin"),
        max_length=200,
        required=False,
        widget=PLACE,
        help_text=_("A town, or ROAD:KM. If you give the roads yourself, the places are only your note."),
    )
    destination = forms.CharField(label=_("Destination"), max_length=200, required=False, widget=PLACE)
    via = forms.CharField(
        label=_("Via, one place to a line"),
        max_length=MAX_VIA_POINTS * MAX_PLACE_CHARACTERS,
        required=False,
        widget=forms.Textarea,
    )
    returns = forms.BooleanField(label=_("Also the way back, with the same load"), required=False)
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
        self.draft = draft
        choices = [(vehicle.pk, f"{vehicle.name} · {vehicle.plates[0]}") for vehicle in fleet]
        field: Any = self.fields["vehicle"]
        field.required = draft is None
        # A draft keeps its own copy of the vehicle, which may have been changed or removed since.
        unchosen = str(_("Choose from your fleet…"))
        if draft:
            # A vehicle that came through the API may have no name.
            unchosen = _("As it is in this draft: %(name)s") % {"name": draft.spec.get("name") or draft.plates[0]}
        field.choices = [("", unchosen), *choices]
        loading: Any = self.fields["loading"]
        loading.describe((self.data if self.is_bound else self.initial).get("loading"))
        if self.is_bound and (chosen := self.data.get("place")):
            self._take_place(chosen)

    def place_choices(self, error: AmbiguousPlaceError) -> list[tuple[str, str]]:
        """Each place that could be meant, with the value of the button that sends this form again with it."""
        typed = [self.data.get("origin", ""), *self.data.get("via", "").splitlines(), self.data.get("destination", "")]
        unclear = next((text.strip() for text in typed if error.is_about(text)), "")
        return [(choice, f"{unclear}\t{choice}") for choice in error.choices]

    def _take_place(self, chosen: str) -> None:
        unclear, _tab, choice = chosen.rpartition("\t")
        data = self.data.copy()  # type: ignore[attr-defined]
        for name in ("origin", "via", "destination"):
            lines = data.get(name, "").splitlines()
            data[name] = "\n".join(choice if unclear and line.strip() == unclear else line for line in lines)
        self.data = data

    @property
    def size_is_changed(self) -> bool:
        return any(self[name].value() for name in SIZE_FIELDS)

    def draft_values(self) -> dict[str, Any]:
        """The values for `drafts.save_draft`."""
        values = {name: value for name, value in self.cleaned_data.items() if name not in AreaForm.base_fields}
        sizes = {name: size_m for name in SIZE_FIELDS if (size_m := values.pop(name))}
        values["changes"] = values.pop("loading") | sizes
        values["kind"] = permit_kind(values["kind"], escorted=values["escorted"]).value
        if area := self.chosen_area():
            # The route's fields are hidden, and may still hold what was typed before.
            return {name: value for name, value in values.items() if name not in _ROUTE_FIELDS} | {"area": area}
        values |= {"area": {}, "via": [line.strip() for line in values["via"].splitlines() if line.strip()]}
        if self.draft and ";".join(values["route"].splitlines()) == self.draft.route:
            # Left untouched, it is found again if its places have changed.
            del values["route"]
        return values


def initial_for_draft(draft: PermitRequest) -> dict[str, Any]:
    return _one_leg_a_line(vars(draft)) | {"via": "\n".join(draft.via)} | initial_for_area(draft.area)


def initial_for_link(query: dict[str, Any], fleet: list[FleetVehicle]) -> dict[str, Any]:
    """A new request's values, from the query of the link that led to it."""
    initial = _one_leg_a_line({"starts_on": agency_today(), **query})
    only_vehicle = str(fleet[0].pk) if len(fleet) == 1 else ""
    # Never another vehicle than the one that was checked: it would get another answer.
    initial["vehicle"] = linked_vehicle_id(query.get("vehicle", only_vehicle), fleet, checked_vehicle(query))
    for name in ("gross_t", *SIZE_FIELDS):
        # As numbers, they are shown in the reader's language.
        with suppress(ValidationError):
            initial[name] = RequestForm.base_fields[name].clean(query.get(name))
    return initial


def checked_vehicle(query: dict[str, Any]) -> VehicleSpec | None:
    """The catalogue's or typed vehicle that a link from the trip page holds, with its changes but not its weight."""
    fields = RequestForm.base_fields
    try:
        sizes = {name: fields[name].clean(query[name]) for name in SIZE_FIELDS if query.get(name)}
        changes = fields["loading"].clean(query.get("loading")) | sizes
        model = catalogue().get(query.get("vehicle", ""))
        return with_changes(model, changes) if model else parse_vehicle(changes)
    except (ValidationError, InputError):
        return None


def _one_leg_a_line(values: dict[str, Any]) -> dict[str, Any]:
    return values | {"route": values.get("route", "").replace(";", "\n")}


class TextForm(forms.Form):
    text = text_field(_("Message"))


class AttachmentForm(forms.Form):
    file = document_field(_("Add a document"))
    document = forms.CharField(max_length=40, required=False, widget=forms.HiddenInput)


class SpareForm(forms.Form):
    position = forms.TypedChoiceField(label=_("In place of"), coerce=int)
    plate = IdentifierField("plate", label=_("Plate"))

    def __init__(self, units: list[dict[str, Any]], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["position"]
        field.choices = [(position, f"{position} · {unit['plate']}") for position, unit in enumerate(units, 1)][1:]
