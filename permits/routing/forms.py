"""The trip page's form."""

import json
from dataclasses import fields, replace
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from django import forms
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ValidationError
from django.utils.html import escape
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from analysis import InputError
from analysis.codes import BRAZILIAN_CLASSES
from inventory.errors import explain
from inventory.formfields import DateField, NumberField, NumberListField, show_number, tie_to_choice
from inventory.network.legs import MAX_ROUTE_CHARACTERS
from inventory.network.matching import match_track
from inventory.network.places import MAX_PLACE_CHARACTERS
from inventory.network.snapshot import current
from inventory.network.tracks import MAX_TRACK_BYTES, MAX_TRACK_MB, read_track
from permits.engine.trips import PermitKind
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.routing.selectors import own_fleet
from permits.routing.services.asked_trip import DEFAULT_VEHICLE, OWN_AXLES, SIZE_FIELDS, AskedTrip, MatchedTrack
from permits.routing.services.planner import MAX_VIA_POINTS

WHERE_FIELDS = ("by", "origin", "destination", "via", "route", "matched")
AXLE_FIELDS = ("axle_loads_t", "spacings_m")
_RETURN_LOAD_FIELDS = ("return_vehicle", "return_loading", "return_gross_t")
_NEEDED_BY_WAY = {"places": ("origin", "destination"), "route": ("route",)}
_UNUSED_BY_WAY = {
    "places": ("route", "return_route", "matched"),
    "route": ("matched",),
    "track": ("origin", "destination", "via", "route", "return_route"),
}
_MOST_LOADING_CHARACTERS = 20_000


class LoadingField(forms.Field):
    """Changes to a vehicle's file, which a link brought. It is shown as a ticked box, so that they can be dropped."""

    def __init__(self) -> None:
        super().__init__(required=False, widget=CheckboxInput)

    def to_python(self, value: Any) -> dict[str, Any]:
        try:
            changes = json.loads(value[:_MOST_LOADING_CHARACTERS]) if value else {}
        except (ValueError, RecursionError):
            changes = None
        if not isinstance(changes, dict):
            raise ValidationError(gettext("A vehicle must be an object with axle_loads_t and spacings_m."))
        return changes

    def describe(self, value: Any) -> None:
        """Label the box with the axles that `value` holds."""
        self.label = gettext("With the axles as they were checked")
        try:
            changes = self.to_python(value)
            lists = [(changes.get("axle_loads_t"), "t"), (changes.get("spacings_m"), "m")]
            shown = [
                " + ".join(show_number(round(n, 3)) for n in numbers) + f" {unit}" for numbers, unit in lists if numbers
            ]
        except (ValidationError, TypeError, OverflowError):
            return  # the form's own errors say what is wrong
        self.help_text = "; ".join(shown)


class CheckboxInput(forms.CheckboxInput):
    """Gives the text that it holds, where Django's gives only whether it is ticked. Templates know it by its name."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name)


def _place(label: Any) -> forms.CharField:
    attrs = {"list": "towns", "autocomplete": "off", "data-place": ""}
    return forms.CharField(label=label, max_length=MAX_PLACE_CHARACTERS, required=False, widget=forms.TextInput(attrs))


class TripForm(forms.Form):
    by = forms.ChoiceField(
        label=_("Give the trip by"),
        choices=[("places", _("Places")), ("route", _("Road and km")), ("track", _("GPS track"))],
        initial="places",
        widget=forms.RadioSelect,
    )
    origin = _place(_("Origin"))
    destination = _place(_("Destination"))
    via = forms.CharField(
        label=_("Via, one place to a line"),
        max_length=MAX_VIA_POINTS * MAX_PLACE_CHARACTERS,
        required=False,
        widget=forms.Textarea({"class": "short"}),
    )
    route = forms.CharField(
        label=_("Legs by road and km"),
        help_text=_("One to a line, or joined by semicolons: SP-461:0-120.5;SP-310:520-480"),
        max_length=MAX_ROUTE_CHARACTERS,
        required=False,
        widget=forms.Textarea({"spellcheck": "false"}),
    )
    track = forms.FileField(
        label=_("Track file"), required=False, widget=forms.FileInput({"accept": ".gpx,.kml,.kmz,.geojson,.json"})
    )
    matched = forms.CharField(max_length=MAX_ROUTE_CHARACTERS, required=False, widget=forms.HiddenInput)

    vehicle = forms.ChoiceField(label=_("Vehicle"), initial=DEFAULT_VEHICLE)
    axle_loads_t = NumberListField(
        label=_("Axle loads (t)"), help_text=_("From the front: 6 + 8.5 + 8.5"), required=False
    )
    spacings_m = NumberListField(label=_("Axle spacings (m)"), required=False)
    loading = LoadingField()
    gross_t = NumberField(label=_("Gross weight (t)"), min_value=0.1, max_value=999, required=False)
    length_m = NumberField(label=_("Length (m)"), min_value=0.5, max_value=500, required=False)
    width_m = NumberField(label=_("Width (m)"), min_value=0.5, max_value=20, required=False)
    height_m = NumberField(label=_("Height (m)"), min_value=0.5, max_value=20, required=False)

    permit = forms.ChoiceField(
        label=_("Kind of permit"),
        choices=[(PermitKind.PERIOD.value, _("For a period")), (PermitKind.SINGLE_TRIP.value, _("Single trip"))],
        required=False,
    )
    escorted = forms.BooleanField(label=_("Indivisible load with an escort"), required=False)
    date = DateField(label=_("First day"), required=False)
    end_date = DateField(label=_("Last day"), required=False)
    presume_class = forms.ChoiceField(
        label=_("Class to presume where it is unknown"),
        help_text=_("To see what would follow. A permit leans only on an engineer's signed presumption."),
        choices=[("", _("No presumption")), *((name, name) for name in BRAZILIAN_CLASSES)],
        required=False,
    )
    presume_consent = forms.CharField(
        label=_("Owner whose approval to presume, or “all”"), required=False, max_length=200
    )

    returns = forms.BooleanField(label=_("Check the return trip too"), required=False)
    return_route = forms.CharField(
        label=_("Roads of the way back"),
        help_text=_("Leave it empty to return by the same roads."),
        max_length=MAX_ROUTE_CHARACTERS,
        required=False,
        widget=forms.Textarea({"class": "short", "spellcheck": "false"}),
    )
    return_vehicle = forms.ChoiceField(label=_("Vehicle on the way back"), required=False)
    return_loading = LoadingField()
    return_gross_t = NumberField(label=_("Gross weight (t)"), min_value=0.1, max_value=999, required=False)
    return_date = DateField(label=_("Day of return"), required=False)

    def __init__(self, data: Any = None, files: Any = None, *, user: User | AnonymousUser, **kwargs: Any) -> None:
        if data is not None:
            # A link or the short form need not say what its fields already show.
            data = {"by": "route" if data.get("route") else "places", "vehicle": DEFAULT_VEHICLE} | dict(data.items())
        super().__init__(data, files, **kwargs)
        self._user = user
        fleet = {f"fleet-{vehicle.pk}": vehicle for vehicle in own_fleet(user)}
        self._fleet = fleet
        named = [(key, vehicle.name) for key, vehicle in fleet.items()]
        named += [(key, gettext(vehicle.name)) for key, vehicle in catalogue().items()]
        self.fields["vehicle"].choices = [*named, (OWN_AXLES, _("Another, axle by axle…"))]  # type: ignore[attr-defined]
        self.fields["return_vehicle"].choices = [("", _("The same")), *named]  # type: ignore[attr-defined]
        self.fields["track"].help_text = gettext("GPX, KML, KMZ or GeoJSON, up to {most} MB.").format(most=MAX_TRACK_MB)
        tie_to_choice(self, "vehicle", ("loading", "gross_t", *SIZE_FIELDS, "return_loading", "return_gross_t"))
        tie_to_choice(self, "return_vehicle", ("return_loading", "return_gross_t"))
        tie_to_choice(self, "axle_loads_t", ("loading",))
        tie_to_choice(self, "spacings_m", ("loading",))
        for name, field in self.fields.items():
            if isinstance(field, LoadingField):
                field.describe(self.data.get(name))

    @cached_property
    def vehicles(self) -> dict[str, VehicleSpec]:
        """The catalogue, and those of the user's own that this form names."""
        keys = (self.data.get("vehicle"), self.data.get("return_vehicle"))
        return catalogue() | {key: parse_vehicle(own.spec) for key, own in self._fleet.items() if key in keys}

    def clean_via(self) -> list[str]:
        return [line.strip() for line in self.cleaned_data["via"].splitlines() if line.strip()]

    def clean_matched(self) -> MatchedTrack | None:
        token = self.cleaned_data["matched"]
        if not token or self.cleaned_data.get("by") != "track" or self.cleaned_data.get("track"):
            return None
        try:
            matched = MatchedTrack.from_token(token)
        except InputError as error:
            self.add_error("track", explain(error))
            return None
        self._show_as_kept(matched)
        return matched

    def _show_as_kept(self, matched: MatchedTrack) -> None:
        kept = gettext("{name} is kept. Choose a file only to replace it.")
        self["track"].help_text = escape(kept.format(name=matched.filename))

    @property
    def uploads_track(self) -> bool:
        values = getattr(self, "cleaned_data", {})
        return values.get("by") == "track" and bool(values.get("track"))

    def keep_upload(self) -> None:
        """For a form that is refused over another field, since no page can fill in a file again."""
        try:
            matched, _address = self._matched_upload()
        except InputError as error:
            self.add_error("track", explain(error))
            return
        self.data = {**self.data, "matched": matched.token()}
        if matched.back:
            self.data = {**self.data, "returns": "on"}
        self._show_as_kept(matched)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        needed = list(_NEEDED_BY_WAY.get(values.get("by", ""), ()))
        if values.get("by") == "track" and not values.get("matched"):
            needed.append("track")
        if values.get("vehicle") == OWN_AXLES:
            needed.append("axle_loads_t")
        for name in needed:
            if not values.get(name) and name not in self.errors:
                self.add_error(name, self.fields[name].error_messages["required"])
        # An address writes numbers in one way for all. The page shows them in its reader's.
        numbers = (name for name, field in self.fields.items() if isinstance(field, NumberField | NumberListField))
        self.data = {**self.data, **{name: values[name] for name in numbers if values.get(name)}}
        return values

    def asked_trip(self) -> AskedTrip:
        """Without the fields that the page hides with the present choices. Raises InputError for a bad track."""
        values = self.cleaned_data
        unused = set(_UNUSED_BY_WAY[values["by"]])
        if values["vehicle"] != OWN_AXLES:
            unused.update(AXLE_FIELDS)
        if not values["returns"]:
            unused.update((*_RETURN_LOAD_FIELDS, "return_route", "return_date"))
        given = {each.name: values[each.name] for each in fields(AskedTrip) if each.name not in unused}
        frozen: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value for name, value in given.items() if value
        }
        asked = AskedTrip(**frozen)
        return self._with_upload(asked) if self.uploads_track else asked

    def _matched_upload(self) -> tuple[MatchedTrack, str]:
        """With the address of the trip that the file was written from, if it tells one."""
        upload = self.cleaned_data["track"]
        track = read_track(upload.read(MAX_TRACK_BYTES + 1))
        out = match_track(current(), track.points)
        back = None if track.back is None else match_track(current(), track.back)
        return MatchedTrack(upload.name[:80], out, back), track.address

    def _with_upload(self, asked: AskedTrip) -> AskedTrip:
        matched, address = self._matched_upload()
        if matched.back is None:
            return replace(asked, matched=matched)
        own_return = {} if asked.returns else self._return_load_in(address, asked.vehicle)
        return replace(asked, matched=matched, returns=True, **own_return)

    def _return_load_in(self, address: str, vehicle: str) -> dict[str, Any]:
        """The load on the way back of the trip at this address, if that trip was this vehicle's."""
        try:
            query = dict(parse_qsl(urlsplit(address).query))
        except ValueError:
            return {}
        written = TripForm(query, user=self._user)
        if not written.is_valid() or written.cleaned_data["vehicle"] != vehicle:
            return {}
        return {name: written.cleaned_data[name] for name in _RETURN_LOAD_FIELDS}

    @property
    def load_is_changed(self) -> bool:
        return self.is_bound and any(self.data.get(name) for name in ("gross_t", *SIZE_FIELDS))

    @property
    def terms_are_changed(self) -> bool:
        if not self.is_bound:
            return False
        any_given = any(
            self.data.get(name) for name in ("escorted", "date", "end_date", "presume_class", "presume_consent")
        )
        return any_given or self.data.get("permit") == PermitKind.SINGLE_TRIP
