"""A study's question. One form serves the page, the API and the command."""

from copy import deepcopy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from analysis.codes import BRAZILIAN_CLASSES, class_name
from inventory.errors import explain
from inventory.formfields import DateField
from permits.engine.policies import Policy
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.models.issued import agency_today
from permits.routing.forms import DEFAULT_VEHICLE, OWN_AXLES, TripForm
from permits.selectors import current_policy
from permits.studies.services.calculation import Json

AXLE_FIELDS = ("axle_loads_t", "spacings_m")
SIZE_FIELDS = ("length_m", "width_m", "height_m")


def as_on_trip_page(name: str) -> forms.Field:
    return deepcopy(TripForm.base_fields[name])


class VehicleField(forms.ChoiceField):
    """A name from the catalogue, or a vehicle that the API or the command line has already read."""

    def __init__(self, *extra: tuple[str, Any], first: bool = False, **options: Any) -> None:
        named = [(key, vehicle.name) for key, vehicle in catalogue().items()]
        super().__init__(choices=[*extra, *named] if first else [*named, *extra], required=False, **options)

    def clean(self, value: Any) -> Any:
        if isinstance(value, VehicleSpec):
            return value
        key = super().clean(value)
        return catalogue().get(key, key)


class ClassField(forms.CharField):
    """The page offers the Brazilian classes, and any other can be named."""

    def __init__(self, **options: Any) -> None:
        choices = [("", _("No presumption")), *((name, name) for name in BRAZILIAN_CLASSES)]
        super().__init__(required=False, max_length=40, widget=forms.Select(choices=choices), **options)

    def clean(self, value: Any) -> str | None:
        try:
            return class_name(name) if (name := super().clean(value)) else None
        except InputError as error:
            raise ValidationError(explain(error), "invalid") from None


class StudyForm(forms.Form):
    # Those that the page shows at once. The rest are under "More options".
    main_fields: tuple[str, ...] = ()

    def __init__(self, data: Any = None, *, policy: Policy | None = None) -> None:
        if data is not None:
            defaults = {name: field.initial for name, field in self.base_fields.items() if field.initial is not None}
            data = defaults | {name: value for name, value in data.items() if value not in ("", None)}
        super().__init__(data)
        self._policy = policy

    @property
    def policy(self) -> Policy:
        return self._policy or current_policy()

    def params(self) -> Json:
        """All that the calculation needs besides the records. Raises InputError."""
        return {"policy": self.policy.as_dict(), "today": agency_today().isoformat()}

    def main(self) -> list[forms.BoundField]:
        return [self[name] for name in self.main_fields]

    def more(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.main_fields]

    def more_is_used(self) -> bool:
        used = (field.data not in (None, "", False) and str(field.data) != str(field.initial) for field in self.more())
        return self.is_bound and (any(used) or any(field.errors for field in self.more()))


class PeriodForm(StudyForm):
    """For a study of past requests."""

    since = DateField(label=_("From"), required=False)
    until = DateField(label=_("Until"), required=False)

    def params(self) -> Json:
        since, until = self.cleaned_data["since"], self.cleaned_data["until"]
        if since and until and until < since:
            raise InputError("The period cannot end before it starts.")
        if any(day and not 1900 <= day.year <= 2999 for day in (since, until)):
            raise InputError("A date's year must be between 1900 and 2999.")
        return super().params() | {"since": since and since.isoformat(), "until": until and until.isoformat()}


class VehicleForm(StudyForm):
    """For a study of one vehicle, on the terms that `check` takes."""

    vehicle = VehicleField((OWN_AXLES, _("Another, axle by axle…")), label=_("Vehicle"), initial=DEFAULT_VEHICLE)
    gross_t = as_on_trip_page("gross_t")
    presume_class = ClassField(label=_("Class to presume where it is unknown"))
    axle_loads_t = as_on_trip_page("axle_loads_t")
    spacings_m = as_on_trip_page("spacings_m")
    length_m = as_on_trip_page("length_m")
    width_m = as_on_trip_page("width_m")
    height_m = as_on_trip_page("height_m")
    permit = as_on_trip_page("permit")
    escorted = as_on_trip_page("escorted")
    date = as_on_trip_page("date")
    until = as_on_trip_page("end_date")

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        own = values.get("vehicle") == OWN_AXLES
        if own and not values.get("axle_loads_t") and "axle_loads_t" not in self.errors:
            self.add_error("axle_loads_t", self.fields["axle_loads_t"].error_messages["required"])
        if not own and any(values.get(name) for name in AXLE_FIELDS):
            self.add_error("vehicle", gettext("To give axle loads, choose “Another, axle by axle…”."))
        return values

    def more_is_used(self) -> bool:
        # The page's list has no blank choice, so it always sends a kind of permit.
        self.fields["permit"].initial = PermitKind.PERIOD.value
        return super().more_is_used()

    def trip(self) -> Trip:
        values = self.cleaned_data
        vehicle = values["vehicle"]
        sizes = {name: values[name] for name in SIZE_FIELDS if values[name] is not None}
        if vehicle == OWN_AXLES:
            vehicle = parse_vehicle({name: values[name] or [] for name in AXLE_FIELDS} | sizes)
        elif sizes:
            vehicle = parse_vehicle(vehicle.as_dict() | sizes)
        permit = PermitKind.SINGLE_TRIP if values["escorted"] else values["permit"] or PermitKind.PERIOD
        start = values["date"] or agency_today()
        terms = Terms(start, values["until"], permit, values["escorted"], values["presume_class"])
        trip = Trip(vehicle, terms, self.policy)
        return trip.with_gross_t(values["gross_t"]) if values["gross_t"] else trip
