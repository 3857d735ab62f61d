"""The fields and forms that several studies share."""

import datetime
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
from permits.routing.forms import AXLE_FIELDS, TripForm
from permits.routing.services.asked_trip import DEFAULT_VEHICLE, OWN_AXLES, SIZE_FIELDS, permit_kind
from permits.selectors import current_policy
from permits.studies.services.calculation import Json


def as_on_trip_page(name: str) -> forms.Field:
    return deepcopy(TripForm.base_fields[name])


class VehicleField(forms.ChoiceField):
    """A name from the catalogue, or a vehicle that the API or the command line has already read."""

    def __init__(self, *, blank: Any = None, own_axles: bool = False, **options: Any) -> None:
        """`blank` labels a first choice of no vehicle. `own_axles` adds a last choice of typing the axles in."""
        choices: list[tuple[str, Any]] = [(key, vehicle.name) for key, vehicle in catalogue().items()]
        if blank is not None:
            choices.insert(0, ("", blank))
        if own_axles:
            choices.append((OWN_AXLES, _("Another, axle by axle…")))
        super().__init__(choices=choices, required=False, **options)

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
        name = super().clean(value)
        try:
            return class_name(name) if name else None
        except InputError as error:
            raise ValidationError(explain(error), "invalid") from None


class StudyForm(forms.Form):
    # Those that the page shows at once. The rest are under "More options".
    main_fields: tuple[str, ...] = ()

    def __init__(self, data: Any = None, *, policy: Policy | None = None) -> None:
        if data is not None:
            defaults = {name: field.initial for name, field in self.base_fields.items() if field.initial is not None}
            given = {name: value for name, value in data.items() if value not in ("", None)}
            data = defaults | given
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
        """Whether "More options" should start open."""
        return self.is_bound and any(_is_set(field) or field.errors for field in self.more())


def _is_set(field: forms.BoundField) -> bool:
    if field.data in (None, "", False):
        return False
    return str(field.data) != str(field.initial)


def day_text(day: datetime.date | None) -> str | None:
    return day.isoformat() if day else None


class PeriodForm(StudyForm):
    """For a study of past requests."""

    since = DateField(label=_("From"), required=False)
    until = DateField(label=_("Until"), required=False)

    def params(self) -> Json:
        since = self.cleaned_data["since"]
        until = self.cleaned_data["until"]
        if since and until and until < since:
            raise InputError("The period cannot end before it starts.")
        if any(day and not 1900 <= day.year <= 2999 for day in (since, until)):
            raise InputError("A date's year must be between 1900 and 2999.")
        return super().params() | {"since": day_text(since), "until": day_text(until)}


class VehicleForm(StudyForm):
    """For a study of one vehicle, on the terms that `check` takes."""

    vehicle = VehicleField(own_axles=True, label=_("Vehicle"), initial=DEFAULT_VEHICLE)
    gross_t = as_on_trip_page("gross_t")
    presume_class = ClassField(label=_("Class to presume where it is unknown"))
    off_the_cargo = forms.BooleanField(label=_("Change only the cargo, not every axle"), required=False)
    axle_loads_t = as_on_trip_page("axle_loads_t")
    spacings_m = as_on_trip_page("spacings_m")
    length_m = as_on_trip_page("length_m")
    width_m = as_on_trip_page("width_m")
    height_m = as_on_trip_page("height_m")
    permit = as_on_trip_page("permit")
    escorted = as_on_trip_page("escorted")
    date = as_on_trip_page("date")
    until = as_on_trip_page("end_date")

    def __init__(self, data: Any = None, *, policy: Policy | None = None) -> None:
        super().__init__(data, policy=policy)
        self.fields["vehicle"].widget.attrs["data-empties"] = " ".join(("gross_t", *AXLE_FIELDS, *SIZE_FIELDS))

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        own_axles = values.get("vehicle") == OWN_AXLES
        if own_axles and not values.get("axle_loads_t") and "axle_loads_t" not in self.errors:
            self.add_error("axle_loads_t", self.fields["axle_loads_t"].error_messages["required"])
        if not own_axles and any(values.get(name) for name in AXLE_FIELDS):
            self.add_error("vehicle", gettext("To give axle loads, choose “Another, axle by axle…”."))
        return values

    def more_is_used(self) -> bool:
        # The page's list has no blank choice, so it always sends a kind of permit.
        self.fields["permit"].initial = PermitKind.PERIOD.value
        return super().more_is_used()

    def trip(self) -> Trip:
        values = self.cleaned_data
        terms = Terms(
            start=values["date"] or agency_today(),
            end=values["until"],
            permit=permit_kind(values["permit"], escorted=values["escorted"]),
            escorted=values["escorted"],
            presumed_class=values["presume_class"],
        )
        trip = Trip(self._vehicle(), terms, self.policy)
        if not values["gross_t"]:
            return trip
        # A structure's own limit is for axles scaled alike, and must be open to checking that way.
        return trip.loaded_to(values["gross_t"]) if values["off_the_cargo"] else trip.with_gross_t(values["gross_t"])

    def _vehicle(self) -> VehicleSpec:
        values = self.cleaned_data
        sizes = {name: values[name] for name in SIZE_FIELDS if values[name] is not None}
        if values["vehicle"] == OWN_AXLES:
            axles = {name: values[name] or [] for name in AXLE_FIELDS}
            return parse_vehicle(axles | sizes)
        if sizes:
            return parse_vehicle(values["vehicle"].as_dict() | sizes)
        return values["vehicle"]
