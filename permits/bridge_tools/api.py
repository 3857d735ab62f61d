"""Second-level data and calculation sheets over HTTP."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.access import IsAgencyStaff
from analysis import InputError
from analysis.capacity.schema import Spec
from inventory.api.preconditions import VersionedView
from inventory.details import KINDS, parts
from inventory.errors import explain
from inventory.history import Author
from permits.bridge_tools.forms.sheet import SheetForm
from permits.bridge_tools.presentation import sheet_as_dict
from permits.bridge_tools.selectors import unit_or_404
from permits.bridge_tools.services.details import replace_details
from permits.bridge_tools.services.sheets import SHEETS, WAYS_TO_CROSS, has_sheet, sheet_for
from permits.selectors import current_policy


def _described(name: str, spec: Spec) -> serializers.Field:
    """For the API's description only: the service validates, as it does for files and forms."""
    options: dict[str, Any] = {"required": spec.required, "allow_null": not spec.required, "help_text": spec.label}
    limits: dict[str, Any] = {"min_value": spec.low, "max_value": spec.high}
    if fields := parts(spec):
        title = f"Recorded{spec.record.__name__ if spec.record else name.title()}"
        if title not in _SERIALIZERS:
            inner = {key: _described(key, part) for key, part in fields.items()}
            _SERIALIZERS[title] = type(title, (serializers.Serializer,), inner)
        return _SERIALIZERS[title](many=spec.kind == "rows", **options)
    if spec.kind == "choice":
        return serializers.CharField(**options | {"help_text": f"{spec.label}: {', '.join(spec.choices)}"})
    if spec.kind == "numbers":
        return serializers.ListField(child=serializers.FloatField(**limits), **options)
    if spec.kind == "flag":
        return serializers.BooleanField(**options)
    if spec.kind == "whole":
        return serializers.IntegerField(**limits, **options)
    return serializers.FloatField(**limits, **options)


# The schema takes one class for each name, and some records appear in several kinds of data.
_SERIALIZERS: dict[str, type[serializers.Serializer]] = {}
UnitDetails = inline_serializer("UnitDetails", {kind: _described(kind, spec) for kind, spec in KINDS.items()})


class StepSerializer(serializers.Serializer):
    name = serializers.CharField()
    symbol = serializers.CharField()
    value = serializers.FloatField(allow_null=True, help_text="Null where no finite value would do.")
    unit = serializers.CharField()
    rule = serializers.CharField()
    limit = serializers.FloatField(allow_null=True)
    met = serializers.BooleanField()


class RatingSerializer(StepSerializer):
    item = serializers.CharField()
    limit_state = serializers.CharField()
    rating_factor = serializers.FloatField()
    cycles_allowed = serializers.FloatField(allow_null=True)


class LiveEffectSerializer(serializers.Serializer):
    symbol = serializers.CharField()
    unit = serializers.CharField()
    total = serializers.FloatField(help_text="impact × (share × axles + traffic)")
    method = serializers.CharField()
    impact = serializers.FloatField()
    share = serializers.FloatField()
    axles = serializers.FloatField()
    traffic = serializers.FloatField()
    lane_kn_m = serializers.FloatField()
    displaced_kn_m = serializers.FloatField()
    front_axle_m = serializers.FloatField()
    direction = serializers.IntegerField()


class SheetBlockSerializer(serializers.Serializer):
    heading = serializers.CharField()
    x_m = serializers.FloatField()
    support = serializers.IntegerField(allow_null=True)
    live_effects = LiveEffectSerializer(many=True)
    steps = StepSerializer(many=True)
    ratings = RatingSerializer(many=True)


class CalculationSheetSerializer(serializers.Serializer):
    findings = serializers.ListField(child=serializers.DictField())
    assumptions = serializers.ListField(child=serializers.CharField())
    unchecked = serializers.ListField(child=serializers.CharField())
    basis = StepSerializer(many=True)
    blocks = SheetBlockSerializer(many=True)


class Details(VersionedView):
    permission_classes = [IsAgencyStaff]

    def versioned_record(self) -> tuple[str, Any]:
        return "bridge", self.kwargs["id"]

    @extend_schema(responses=UnitDetails)
    def get(self, request: Any, id: int, number: int) -> Response:
        """The second-level data of one structural unit, counted from 1."""
        return Response(unit_or_404(id, number).unit.details)

    @extend_schema(request=UnitDetails, responses=UnitDetails)
    def patch(self, request: Any, id: int, number: int) -> Response:
        """Replace each kind that is named. Null removes one, and the others stay."""
        bridge = unit_or_404(id, number).bridge
        if not isinstance(request.data, dict):
            raise InputError("{field} must be an object with named fields.", field="details")
        try:
            replace_details(bridge=bridge, number=number, details=request.data, author=Author(request.user, "api"))
        except InputError as error:
            raise ValidationError({str(error.values.get("field", "details")): explain(error)}) from None
        return self.get(request, id, number)


class CalculationSheet(APIView):
    permission_classes = [IsAgencyStaff]

    @extend_schema(
        responses=CalculationSheetSerializer,
        parameters=[
            OpenApiParameter("kind", location="path", enum=SHEETS),
            OpenApiParameter("vehicle", description="A name from the catalogue."),
            OpenApiParameter("axle_loads_t", description="In place of `vehicle`: loads joined by semicolons."),
            OpenApiParameter("spacings_m", description="With `axle_loads_t`."),
            OpenApiParameter("crossing", enum=tuple(WAYS_TO_CROSS)),
        ],
    )
    def get(self, request: Any, id: int, number: int, kind: str) -> Response:
        """Every step of one vehicle's check against one kind of recorded data."""
        _bridge, record, unit = unit_or_404(id, number)
        if not has_sheet(unit, kind):
            raise Http404
        form = SheetForm(request.query_params)
        if not form.is_valid():
            raise ValidationError(
                {name.replace("__all__", "vehicle"): list(texts) for name, texts in form.errors.items()}
            )
        sheet = sheet_for(kind, form.trip(current_policy()), record, unit, form.traffic())
        return Response(CalculationSheetSerializer(sheet_as_dict(sheet)).data)
