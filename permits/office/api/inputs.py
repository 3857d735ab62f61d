"""What callers send. The services check the meaning; these check the shape."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.api.serializers import IdentifierField
from analysis import InputError
from inventory.errors import explain
from inventory.network.chosen_area import MAX_NAMES, MAX_POLYGON_CHARACTERS, MAX_RADIUS_KM
from inventory.network.legs import MAX_ROUTE_CHARACTERS
from permits.engine.rulings import CONDITIONS
from permits.engine.table import RULABLE
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.models import Message, PermitRequest, RulingRecord
from permits.office.services.fleet import MAX_UNITS
from permits.office.services.remedies import REMEDIES
from permits.routing.services.planner import MAX_VIA_POINTS


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=Message.MAX_LENGTH, **options)


def _optional(most: int, **options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=most, required=False, allow_blank=True, **options)


@extend_schema_field({"oneOf": [{"type": "object"}, {"type": "string"}]})
class SpecField(serializers.JSONField):
    def __init__(self, **options: Any) -> None:
        super().__init__(help_text="A vehicle file's object, or a key of the catalogue.", **options)

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        # In a multipart form the object arrives as text.
        if isinstance(data, str) and data in catalogue():
            return catalogue()[data].as_dict()
        try:
            spec = super().to_internal_value(data)
            parse_vehicle(spec)
        except InputError as error:
            raise serializers.ValidationError(explain(error)) from None
        except RecursionError:
            self.fail("invalid")
        return spec


class UnitSerializer(serializers.Serializer):
    plate = IdentifierField("plate")
    renavam = IdentifierField("renavam", required=False, allow_blank=True)
    tare_t = serializers.FloatField(required=False, allow_null=True)
    spares = serializers.ListField(
        child=IdentifierField("plate"), required=False, max_length=500, help_text="Like units that may replace it."
    )


class SpareInput(serializers.Serializer):
    position = serializers.IntegerField(help_text="The towed unit that it may replace, counted from 1.")
    plate = IdentifierField("plate")


def _units(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=UnitSerializer(), max_length=MAX_UNITS, help_text="From the front.", **options)


class VehicleInput(serializers.Serializer):
    name = serializers.CharField(max_length=100)
    spec = SpecField()
    units = _units()


class LimitsInput(serializers.Serializer):
    spec = SpecField()


class FileInput(serializers.Serializer):
    file = serializers.FileField()
    document = _optional(40, help_text="The name of the required document that it is.")


class FleetFileInput(serializers.Serializer):
    file = serializers.FileField()
    dry_run = serializers.BooleanField(default=False)


def _names(help_text: str) -> serializers.ListField:
    name = serializers.CharField(max_length=200)
    return serializers.ListField(child=name, max_length=MAX_NAMES, required=False, help_text=help_text)


class AreaSerializer(serializers.Serializer):
    """One of: municipalities, a centre with a radius, a polygon, roads, or the state."""

    municipalities = _names("As the road file names them.")
    centre = serializers.CharField(max_length=200, required=False, help_text="A town, ROAD:KM or LAT,LON.")
    radius_km = serializers.FloatField(required=False, min_value=0.1, max_value=MAX_RADIUS_KM)
    polygon = serializers.CharField(
        max_length=MAX_POLYGON_CHARACTERS, required=False, help_text="LAT,LON; LAT,LON; LAT,LON"
    )
    roads = _names("Whole, as SP-294, or in part, as SP-300:300-420.")
    state = serializers.BooleanField(required=False, help_text="Every road on record.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        # A misspelt key must not read as no area.
        return values or {"state": False}


class DraftInput(serializers.Serializer):
    vehicle = serializers.IntegerField(
        required=False, min_value=1, help_text="A saved vehicle; or give spec and units."
    )
    spec = SpecField(required=False)
    units = _units(required=False)
    gross_t = serializers.FloatField(
        required=False, min_value=1, max_value=5000, help_text="The difference is cargo, on or off."
    )
    kind = serializers.ChoiceField(PermitRequest.Kind.choices, required=False)
    escorted = serializers.BooleanField(required=False)
    cargo = _optional(200)
    art = _optional(40)
    starts_on = serializers.DateField(required=False, help_text="By default, today.")
    ends_on = serializers.DateField(required=False, allow_null=True, help_text="By default, as late as is allowed.")
    route = _optional(MAX_ROUTE_CHARACTERS, help_text="SP-461:0-120.5;SP-310:520-480. Found from the places if empty.")
    origin = _optional(200)
    destination = _optional(200)
    via = serializers.ListField(
        child=serializers.CharField(max_length=200),
        required=False,
        max_length=MAX_VIA_POINTS,
        help_text="Stops between the origin and the destination, in order.",
    )
    returns = serializers.BooleanField(required=False, help_text="The permit also covers the way back, with this load.")
    area = AreaSerializer(required=False, allow_null=True, help_text="For a network permit, in place of a route.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        # A trip's check takes these, but a permit has one vehicle, one load and one period.
        for name in ("return_vehicle", "return_gross_t", "return_date", "track"):
            if name in self.initial_data:
                raise serializers.ValidationError(
                    {name: _("A request does not take this. Give the route, and ask apart for a return that differs.")}
                )
        return values | {"area": values["area"] or {}} if "area" in values else values


class NewRequestInput(DraftInput):
    submit = serializers.BooleanField(default=False, help_text="Submit it at once, instead of keeping a draft.")


class CopyInput(serializers.Serializer):
    purpose = serializers.ChoiceField(["copy", "renew", "amend"], default="copy")


class RemedyInput(serializers.Serializer):
    remedy = serializers.ChoiceField(REMEDIES)


class TextInput(serializers.Serializer):
    text = _text()


class ReasonInput(serializers.Serializer):
    reason = _text()


class AssignInput(serializers.Serializer):
    assignee = serializers.IntegerField(allow_null=True)
    was = serializers.IntegerField(
        required=False, allow_null=True, help_text="The reviewer that you saw, or null. 409 if another has it now."
    )


class StaffConditionSerializer(serializers.Serializer):
    bridge = _optional(64, help_text="A bridge's code; empty for the whole trip.")
    text = _text()


class EscortInput(serializers.Serializer):
    vehicles = serializers.IntegerField(min_value=0, max_value=20, help_text="Private ones.")
    police = serializers.BooleanField(default=False)
    speed_km_h = serializers.IntegerField(min_value=1, max_value=120, required=False, allow_null=True)


class IssueInput(serializers.Serializer):
    evaluation = serializers.IntegerField(help_text="The evaluation that was read. 409 if it is no longer current.")
    overrides = serializers.DictField(child=_text(), required=False, help_text="A reason for each objection's key.")
    conditions = serializers.ListField(child=StaffConditionSerializer(), required=False, max_length=500)
    escort = EscortInput(required=False, help_text="Needed where the evaluation finds that no escort is set.")
    waivers = serializers.DictField(child=_text(), required=False, help_text="A reason for each missing document.")
    lift = serializers.ListField(
        child=serializers.CharField(max_length=16),
        required=False,
        max_length=500,
        help_text="The keys of earlier terms that are not to carry over. Needs a reason.",
    )
    valid_until = serializers.DateField(required=False)
    reason = _text(required=False, allow_blank=True)


class AmendInput(IssueInput):
    reason = _text()


class RulingInput(serializers.Serializer):
    bridge = serializers.IntegerField()
    kind = serializers.ChoiceField(RulingRecord.Kind.choices)
    reference = serializers.CharField(max_length=100)
    document = serializers.FileField()
    spec = SpecField()
    permit_kind = serializers.ChoiceField(PermitRequest.Kind.choices)
    checks = serializers.ListField(child=serializers.ChoiceField(RULABLE))
    conditions = serializers.ListField(child=serializers.ChoiceField(CONDITIONS), required=False)
    valid_until = serializers.DateField(required=False)
    remarks = _text(required=False, allow_blank=True)


class PolicyInput(serializers.Serializer):
    source = serializers.CharField(max_length=200_000, trim_whitespace=False, help_text="TOML.")
    note = serializers.CharField(max_length=300)
    based_on = serializers.IntegerField(required=False, help_text="409 unless this is the latest version (0 for none).")
