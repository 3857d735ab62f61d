"""Bridges, in the form of a bridge file. The services validate; these serializers describe and present."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.settings import api_settings

from analysis import InputError
from inventory import services
from inventory.access import readable_by
from inventory.api.base import LocatedViewSet
from inventory.bridge_file import CROSSING_FIELDS, OWN_FIELDS, UNIT_FIELDS, Document
from inventory.choices import RatingLevel, RatingMethod
from inventory.filters import MOST_AT_ONCE, BridgeFilter
from inventory.models import Bridge, Crossing, StructuralUnit
from inventory.parts import ids_of, untracked
from inventory.quality import missing_fields
from inventory.restricted import Restricted, restricted_today
from inventory.selectors import tracked_documents


def _lengths() -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), required=False, allow_null=True)


class _DocumentPart(serializers.ModelSerializer):
    """An unknown field is absent from an answer, and null in a request makes a field unknown."""

    def get_extra_kwargs(self) -> dict[str, Any]:
        return {name: {"required": False, "allow_null": True} for name in self.Meta.fields}


class CrossingSerializer(_DocumentPart):
    class Meta:
        model = Crossing
        fields = CROSSING_FIELDS


class StructuralUnitSerializer(_DocumentPart):
    spans_m, cantilevers_m, hinges_m, span_range_m = _lengths(), _lengths(), _lengths(), _lengths()
    stiffness = serializers.ListField(child=_lengths(), required=False, allow_null=True)
    details = serializers.DictField(required=False, allow_null=True, help_text="Shown to staff only.")

    class Meta:
        model = StructuralUnit
        fields = ("name", *UNIT_FIELDS)


class LoadRatingSerializer(serializers.Serializer):
    vehicle = serializers.CharField(help_text="A design class, such as HS20 or HL-93.")
    factor = serializers.FloatField()
    level = serializers.ChoiceField(RatingLevel.choices)
    method = serializers.ChoiceField(RatingMethod.choices, required=False)
    rated_on = serializers.DateField(required=False)
    grade = serializers.IntegerField(required=False, help_text="The condition grade that the rating allows for.")

    def get_fields(self) -> dict[str, serializers.Field]:
        # As an attribute, this name would hide the serializer's own.
        return super().get_fields() | {"source": serializers.CharField(required=False)}


class BridgeSummarySerializer(serializers.ModelSerializer):
    """What is derived from the record."""

    position = serializers.SerializerMethodField(help_text="Longitude and latitude on the map.")
    restriction = serializers.ChoiceField(Restricted.choices, read_only=True)
    inspection_overdue = serializers.BooleanField(read_only=True)
    missing = serializers.ListField(child=serializers.CharField(), read_only=True)
    unit_ids = serializers.ListField(
        child=serializers.IntegerField(),
        read_only=True,
        help_text="In order. An item of `units` may give its `id`, to say which unit it is.",
    )

    class Meta:
        model = Bridge
        fields = (
            *("position", "placement", "town", "completeness", "missing", "restriction"),
            *("inspection_due_on", "inspection_overdue", "updated_at", "unit_ids"),
        )

    def get_position(self, bridge: Bridge) -> list[float] | None:
        return bridge.geometry and [round(bridge.geometry.x, 6), round(bridge.geometry.y, 6)]


class _BridgeListSerializer(serializers.ListSerializer):
    def to_representation(self, data: Any) -> list[Document]:
        documents = readable_by(self.context["request"].user, tracked_documents([bridge.pk for bridge in data]))
        reach = restricted_today()
        for bridge in data:
            bridge.restriction = reach.of(bridge)
            bridge.missing = missing_fields(documents.get(bridge.pk, {}))
            bridge.unit_ids = ids_of(documents.get(bridge.pk, {}), "units")
        summaries = BridgeSummarySerializer(data, many=True).data
        pairs = zip(data, summaries, strict=True)
        return [
            {"id": row.pk, **untracked(documents[row.pk]), "summary": summary}
            for row, summary in pairs
            if row.pk in documents
        ]


class BridgeSerializer(_DocumentPart):
    """A bridge file, with an `id` and a `summary`. The main address and a lone unit stand at the top level."""

    id = serializers.IntegerField(read_only=True)
    units = StructuralUnitSerializer(many=True, required=False, allow_null=True)
    other_crossings = CrossingSerializer(many=True, required=False, allow_null=True)
    ratings = LoadRatingSerializer(
        many=True, required=False, allow_null=True, help_text="Only a bridge engineer may change them."
    )
    summary = BridgeSummarySerializer(read_only=True)

    class Meta:
        model = Bridge
        fields = ("id", *OWN_FIELDS, "units", "other_crossings", "summary")
        list_serializer_class = _BridgeListSerializer

    def get_fields(self) -> dict[str, serializers.Field]:
        return CrossingSerializer().get_fields() | StructuralUnitSerializer().get_fields() | super().get_fields()

    def to_representation(self, instance: Bridge) -> Document:
        return BridgeSerializer([instance], many=True, context=self.context).data[0]

    def run_validation(self, data: Any = None) -> Document:
        """What was read can be sent back as it is."""
        if not isinstance(data, Mapping):
            raise InputError("A bridge must be given as one JSON object.")
        return {name: value for name, value in data.items() if name not in {"id", "summary"}}


class BulkEditSerializer(serializers.Serializer):
    ids = serializers.ListField(child=serializers.IntegerField(min_value=1, max_value=2**63 - 1), allow_empty=False)
    changes = BridgeSerializer()

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and isinstance(data.get("ids"), list) and len(data["ids"]) > MOST_AT_ONCE:
            raise InputError("At most {most} bridges can be edited at once. Narrow the filters.", most=MOST_AT_ONCE)
        return super().to_internal_value(data)

    def validate_ids(self, pks: list[int]) -> list[int]:
        if absent := set(pks) - set(Bridge.objects.filter(pk__in=pks).values_list("pk", flat=True)):
            raise InputError("No bridge has the id {id}.", id=min(absent))
        return pks


class BulkResultSerializer(serializers.Serializer):
    changed = serializers.IntegerField()


class BridgeViewSet(LocatedViewSet):
    """Structures that carry a road or pass over one."""

    queryset = Bridge.objects.all()
    serializer_class = BridgeSerializer
    filterset_class = BridgeFilter
    asks_to_confirm = True
    parser_classes = api_settings.DEFAULT_PARSER_CLASSES[:1]

    def paginate_queryset(self, queryset: Any) -> list[Bridge]:
        """Ids first: sorting and skipping whole rows is slower."""
        pks = super().paginate_queryset(queryset.values_list("pk", flat=True)) or []
        rows = Bridge.objects.in_bulk(pks)
        return [rows[pk] for pk in pks if pk in rows]

    def _values(self) -> Document:
        return BridgeSerializer().run_validation(self.request.data)

    def _answer(self, bridge: Bridge, code: int = status.HTTP_200_OK) -> Response:
        return Response(self.get_serializer(bridge).data, code)

    def create(self, request: Request) -> Response:
        return self._answer(services.create_bridge(values=self._values(), author=self.author), status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Fields that are not named stay. A structural field at the top level is set on every unit."""
        return self._answer(services.update_bridge(self.get_object(), changes=self._values(), author=self.author))

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_bridge(self.get_object(), author=self.author)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=BulkEditSerializer, responses=BulkResultSerializer)
    @action(detail=False, methods=["post"], url_path="bulk-edit")
    def bulk_edit(self, request: Request) -> Response:
        """The same change to many bridges: to all of them, or to none."""
        edit = BulkEditSerializer(data=request.data)
        edit.is_valid(raise_exception=True)
        pks, changes = edit.validated_data["ids"], edit.validated_data["changes"]
        return Response({"changed": services.update_bridges(pks, changes=changes, author=self.author)})
