"""The trip page's form."""

from typing import Any

from django import forms
from django.contrib.auth.models import AnonymousUser
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from analysis.codes import BRAZILIAN_CLASSES
from inventory.formfields import DateField, NumberField, NumberListField
from inventory.network.legs import MAX_ROUTE_CHARACTERS
from inventory.network.places import MAX_PLACE_CHARACTERS
from inventory.network.tracks import MAX_TRACK_BYTES, MAX_TRACK_MB, read_track
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.routing.selectors import own_fleet
from permits.routing.services.planner import MAX_VIA_POINTS, plan_trip, return_trip
from permits.routing.services.routed_trip import RoutedTrip
from permits.selectors import current_policy

DEFAULT_VEHICLE = "rt-74-25"
OWN_AXLES = "own"
WHERE_FIELDS = ("by", "origin", "destination", "via", "route")
_FIELDS_BY_WAY = {"places": ("origin", "destination", "via"), "route": ("route",), "track": ("track",)}
AXLE_FIELDS = ("axle_loads_t", "spacings_m")
SIZE_FIELDS = ("length_m", "width_m", "height_m")
_RETURN_FIELDS = ("return_vehicle", "return_gross_t", "return_date")


def permit_kind(chosen: Any, *, escorted: bool) -> PermitKind:
    """An escorted load travels on a single-trip permit, whichever kind was chosen."""
    if escorted:
        return PermitKind.SINGLE_TRIP
    return PermitKind(chosen or PermitKind.PERIOD)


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

    vehicle = forms.ChoiceField(label=_("Vehicle"), initial=DEFAULT_VEHICLE)
    axle_loads_t = NumberListField(
        label=_("Axle loads (t)"), help_text=_("From the front: 6 + 8.5 + 8.5"), required=False
    )
    spacings_m = NumberListField(label=_("Axle spacings (m)"), required=False)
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

    returns = forms.BooleanField(label=_("Check the return trip too"), required=False)
    return_vehicle = forms.ChoiceField(label=_("Vehicle on the way back"), required=False)
    return_gross_t = NumberField(label=_("Gross weight (t)"), min_value=0.1, max_value=999, required=False)
    return_date = DateField(label=_("Day of return"), required=False)

    def __init__(self, data: Any = None, files: Any = None, *, user: User | AnonymousUser, **kwargs: Any) -> None:
        if data is not None:
            # A link or the short form need not say what its fields already show.
            data = data.copy()
            data.setdefault("by", "route" if data.get("route") else "places")
            data.setdefault("vehicle", DEFAULT_VEHICLE)
        super().__init__(data, files, **kwargs)
        self._catalogue = catalogue()
        self._fleet = {f"fleet-{vehicle.pk}": vehicle for vehicle in own_fleet(user)}
        named = [(key, vehicle.name) for key, vehicle in self._fleet.items()]
        named += [(key, gettext(vehicle.name)) for key, vehicle in self._catalogue.items()]
        self.fields["vehicle"].choices = [*named, (OWN_AXLES, _("Another, axle by axle…"))]  # type: ignore[attr-defined]
        self.fields["return_vehicle"].choices = [("", _("The same")), *named]  # type: ignore[attr-defined]
        self.fields["track"].help_text = gettext("GPX, KML, KMZ or GeoJSON, up to {most} MB.").format(most=MAX_TRACK_MB)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        needed = [name for name in _FIELDS_BY_WAY.get(values.get("by", ""), ()) if name != "via"]
        if values.get("vehicle") == OWN_AXLES:
            needed.append("axle_loads_t")
        for name in needed:
            if not values.get(name) and name not in self.errors:
                self.add_error(name, self.fields[name].error_messages["required"])
        return values

    def query(self) -> dict[str, str]:
        """What was typed, without the fields that the page hides with the present choices."""
        values = self.cleaned_data
        hidden: set[str] = set()
        for way, names in _FIELDS_BY_WAY.items():
            if way != values["by"]:
                hidden.update(names)
        if values["vehicle"] != OWN_AXLES:
            hidden.update(AXLE_FIELDS)
        if not values["returns"]:
            hidden.update(_RETURN_FIELDS)
        return {name: self.data[name] for name in self.fields if name not in hidden and self.data.get(name)}

    def places(self) -> list[str]:
        values = self.cleaned_data
        via = [line.strip() for line in values["via"].splitlines() if line.strip()]
        return [values["origin"], *via, values["destination"]]

    def routed_trip(self) -> RoutedTrip:
        values = self.cleaned_data
        trip = self._outward_trip()
        back = None
        if values["returns"]:
            vehicle = self._named(values["return_vehicle"]) if values["return_vehicle"] else None
            back = return_trip(trip, vehicle, values["return_gross_t"], values["return_date"])
        if values["by"] == "track":
            track = read_track(values["track"].read(MAX_TRACK_BYTES + 1))
            return plan_trip(trip, track=track, back=back)
        if values["by"] == "route":
            return plan_trip(trip, route=values["route"], back=back)
        origin, *via, destination = self.places()
        return plan_trip(trip, origin=origin, destination=destination, via=via, back=back)

    def _outward_trip(self) -> Trip:
        values = self.cleaned_data
        terms = Terms(
            start=values["date"] or timezone.localdate(),
            end=values["end_date"],
            permit=permit_kind(values["permit"], escorted=values["escorted"]),
            escorted=values["escorted"],
            presumed_class=values["presume_class"] or None,
        )
        trip = Trip(self._vehicle(), terms, current_policy())
        return trip.with_gross_t(values["gross_t"]) if values["gross_t"] else trip

    def _named(self, key: str) -> VehicleSpec:
        return parse_vehicle(self._fleet[key].spec) if key in self._fleet else self._catalogue[key]

    def _vehicle(self) -> VehicleSpec:
        values = self.cleaned_data
        if values["vehicle"] == OWN_AXLES:
            spec = {"axle_loads_t": values["axle_loads_t"], "spacings_m": values["spacings_m"]}
        else:
            spec = self._named(values["vehicle"]).as_dict()
        sizes = {name: values[name] for name in SIZE_FIELDS if values[name] is not None}
        return parse_vehicle(spec | sizes)

    @property
    def load_is_changed(self) -> bool:
        return self.is_bound and any(self.data.get(name) for name in ("gross_t", *SIZE_FIELDS))

    @property
    def terms_are_changed(self) -> bool:
        if not self.is_bound:
            return False
        any_given = any(self.data.get(name) for name in ("escorted", "date", "end_date", "presume_class"))
        return any_given or self.data.get("permit") == PermitKind.SINGLE_TRIP
