"""Checking a trip through the API."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse, HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.throttling import limit
from analysis import InputError
from inventory.access import may_read
from inventory.api.base import AnyFile
from inventory.errors import explain
from inventory.network.legs import MAX_ROUTE_CHARACTERS
from inventory.network.places import MAX_PLACE_CHARACTERS
from inventory.network.tracks import MAX_TRACK_BYTES, geojson_track, read_track
from inventory.text import quoted
from permits.engine import DECISIONS
from permits.engine.table import Basis
from permits.engine.trips import PermitKind, Terms, Trip
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.routing.presentation.downloads import CONTENT_TYPES, route_file
from permits.routing.services.planner import MAX_VIA_POINTS, plan_trip, return_trip
from permits.routing.services.routed_trip import RoutedTrip
from permits.selectors import current_policy


class _Parsed(serializers.Field):
    """Puts a refusal under the field that caused it."""

    def to_internal_value(self, data: Any) -> Any:
        try:
            return self.parse(data)
        except InputError as error:
            raise serializers.ValidationError(explain(error)) from None

    def parse(self, data: Any) -> Any:
        return data


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "object", "additionalProperties": {}}]})
class VehicleField(_Parsed):
    def parse(self, data: Any) -> VehicleSpec:
        if not isinstance(data, str):
            return parse_vehicle(data)
        if data.lstrip().startswith("{"):
            # A multipart request, which a track file needs, can only hold it as text.
            return parse_vehicle(serializers.JSONField(binary=True).to_internal_value(data[:100_000]))
        if (vehicle := catalogue().get(data.strip().lower())) is None:
            raise InputError(
                "The catalogue has no vehicle {name}. It has: {names}.", name=quoted(data), names=", ".join(catalogue())
            )
        return vehicle


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "object", "additionalProperties": {}}]})
class TrackField(_Parsed):
    def parse(self, data: Any) -> Any:
        if isinstance(data, UploadedFile):
            return read_track(data.read(MAX_TRACK_BYTES + 1))
        if isinstance(data, str):
            return read_track(data.encode(errors="replace"))
        return geojson_track(data)


def _place(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=MAX_PLACE_CHARACTERS, help_text="A town, ROAD:KM or LAT,LON.", **options)


class TripCheckSerializer(serializers.Serializer):
    vehicle = VehicleField(help_text="A catalogue name, or a vehicle file's object.")
    route = serializers.CharField(
        required=False, max_length=MAX_ROUTE_CHARACTERS, help_text="SP-461:0-120.5;SP-310:520-480"
    )
    origin = _place(required=False)
    destination = _place(required=False)
    via = serializers.ListField(child=_place(), required=False, max_length=MAX_VIA_POINTS)
    track = TrackField(required=False, help_text="GeoJSON, the text of a GPX or KML file, or an uploaded file.")
    permit = serializers.ChoiceField([kind.value for kind in PermitKind], default=PermitKind.PERIOD.value)
    escorted = serializers.BooleanField(default=False)
    date = serializers.DateField(required=False, help_text="The first day; today by default.")
    end_date = serializers.DateField(required=False)
    presume_class = serializers.CharField(required=False, max_length=40)
    returns = serializers.BooleanField(default=False, help_text="Check the way back too. Any return_ field implies it.")
    return_vehicle = VehicleField(required=False)
    return_gross_t = serializers.FloatField(required=False, min_value=0.1, max_value=9999)
    return_date = serializers.DateField(required=False)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        # A misspelt `escorted` or `return_vehicle` must not quietly check some other trip.
        if unknown := sorted(set(self.initial_data) - set(self.fields)):
            raise InputError("A trip has no field {field}.", field=quoted(unknown[0]))
        return values

    def routed_trip(self) -> RoutedTrip:
        self.is_valid(raise_exception=True)
        values = self.validated_data
        terms = Terms(
            start=values.get("date") or timezone.localdate(),
            end=values.get("end_date"),
            permit=values["permit"],
            escorted=values["escorted"],
            presumed_class=values.get("presume_class"),
        )
        trip = Trip(values["vehicle"], terms, current_policy())
        back = None
        if any(values.get(name) for name in ("returns", "return_vehicle", "return_gross_t", "return_date")):
            back = return_trip(
                trip, values.get("return_vehicle"), values.get("return_gross_t"), values.get("return_date")
            )
        where = {name: values[name] for name in ("route", "origin", "destination", "via", "track") if name in values}
        return plan_trip(trip, **where, back=back)


class TripLegSerializer(serializers.Serializer):
    road = serializers.CharField()
    km_from = serializers.FloatField()
    km_to = serializers.FloatField()


class TripObstacleSerializer(serializers.Serializer):
    code = serializers.CharField(allow_null=True, help_text="Null for a stretch of road.")
    name = serializers.CharField(allow_null=True)
    road = serializers.CharField()
    km = serializers.FloatField()
    verdict = serializers.CharField()
    message = serializers.CharField()


@extend_schema_field(
    {
        "type": "object",
        "additionalProperties": {},
        "properties": {
            "basis": {
                "type": "string",
                "nullable": True,
                "description": f"What the verdict rests on, strongest first: {', '.join(Basis)}.",
            }
        },
    }
)
class BridgeResultField(serializers.DictField):
    """One structure's result, as `travessia analyze --json` prints it."""


class TripResultSerializer(serializers.Serializer):
    """The JSON of `travessia check`. A return trip adds `return`, of this same shape."""

    decision = serializers.CharField(help_text=f"One of: {', '.join(DECISIONS)}.")
    route = TripLegSerializer(many=True)
    route_text = serializers.CharField()
    length_km = serializers.FloatField()
    bridges = serializers.ListField(child=BridgeResultField(), help_text="In travel order.")
    findings = serializers.ListField(child=serializers.DictField())
    assumptions = serializers.ListField(child=serializers.CharField())
    conditions = serializers.ListField(child=serializers.CharField())
    owners = serializers.ListField(child=serializers.DictField(), help_text="Whose each stretch is, in travel order.")
    max_gross_t = serializers.FloatField(allow_null=True)
    places = serializers.ListField(child=serializers.DictField(), help_text="Where each place met the network.")
    extra_km = serializers.FloatField(help_text="Over the shortest route.")
    dropped_fixes = serializers.IntegerField(help_text="Points of the track with no position, or a wild one.")
    measured_roads = serializers.ListField(child=serializers.CharField(), help_text="Whose km are not km posts'.")
    avoided = TripObstacleSerializer(many=True)
    detour = serializers.DictField(allow_null=True, help_text="For a refused route: another, of this same shape.")
    cut_off = serializers.DictField(allow_null=True, help_text="Where no route is open: by, opens_at_t and route.")
    lighter = serializers.DictField(
        allow_null=True, help_text="With the most cargo that passes: decision, gross_t, route_text and vehicle."
    )
    round_trip_decision = serializers.CharField(required=False, help_text="The worse of the two ways.")


class _MayRead(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        return may_read(request.user)


class _TripView(APIView):
    permission_classes = [_MayRead]

    def get_throttles(self) -> list[Any]:
        data = self.request.data
        scope = "track" if isinstance(data, dict) and "track" in data else "trip"
        return [limit(scope)()]


class TripCheck(_TripView):
    @extend_schema(operation_id="trips_check", request=TripCheckSerializer, responses=TripResultSerializer)
    def post(self, request: Request) -> Response:
        """Route and decide a trip, given by `route`, by `origin` and `destination`, or by `track`."""
        routed = TripCheckSerializer(data=request.data).routed_trip()
        return Response(routed.as_dict())


class TripFile(_TripView):
    content_negotiation_class = AnyFile

    @extend_schema(
        operation_id="trips_file",
        parameters=[OpenApiParameter("kind", str, "path", enum=list(CONTENT_TYPES))],
        request=TripCheckSerializer,
        responses={(200, content_type): OpenApiTypes.BINARY for content_type in CONTENT_TYPES.values()},
    )
    def post(self, request: Request, kind: str) -> HttpResponseBase:
        """The same trip as a GPX or KML file."""
        if kind not in CONTENT_TYPES:
            raise NotFound
        content = route_file(TripCheckSerializer(data=request.data).routed_trip(), kind)
        return HttpResponse(content, content_type=CONTENT_TYPES[kind])
