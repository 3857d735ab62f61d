"""Roads, and what applies along them: restrictions, survey coverage and presumptions."""

from collections.abc import Sequence
from typing import Any

import shapely
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import IsEngineer, ReadOnly
from inventory import services
from inventory.access import PublicReadStaffWrite
from inventory.api.base import CadastreViewSet, LocatedViewSet, StrictSerializer, WritesMixin
from inventory.maps.places import range_lines
from inventory.models import Presumption, Restriction, RoadSegment, Survey
from inventory.record_filters import PresumptionFilter, RestrictionFilter, RoadSegmentFilter, SurveyFilter


class RoadSegmentSerializer(serializers.ModelSerializer):
    class Meta:
        model = RoadSegment
        fields = (
            *("id", "road", "km_start", "km_end", "name", "operator", "municipality", "planned", "divided"),
            *("direction", "host_road", "shared_with", "max_weight_t", "max_height_m", "owner", "jurisdiction"),
        )


class RoadSegmentViewSet(LocatedViewSet):
    """Stretches of road. They change through imports."""

    queryset = RoadSegment.objects.order_by("road", "km_start", "pk")
    serializer_class = RoadSegmentSerializer
    filterset_class = RoadSegmentFilter


class RestrictionSerializer(StrictSerializer):
    class Meta:
        model = Restriction
        fields = (
            *("id", "bridge", "road", "km_from", "km_to", "direction", "closed"),
            *("max_gross_t", "max_axle_t", "max_height_m", "max_width_m", "starts_on", "ends_on", "reason"),
            *("max_axle_group_t", "max_length_m", "note", "applies_to", "no_through", "needs_review"),
            *("weekdays", "on_holidays", "daily_from", "daily_until"),
        )


class RestrictionViewSet(WritesMixin, LocatedViewSet):
    """Closures, limits and notes, dated or recurring, each on a `bridge` or on a `road` between two km."""

    queryset = Restriction.objects.select_related("bridge")
    serializer_class = RestrictionSerializer
    filterset_class = RestrictionFilter
    asks_to_confirm = True

    def geometries(self, rows: Sequence[Any]) -> list[shapely.Geometry | None]:
        lines = iter(range_lines([row for row in rows if not row.bridge]))
        return [row.bridge.geometry if row.bridge else next(lines) for row in rows]

    def save(self, row: Restriction | None, values: dict[str, Any]) -> Restriction:
        return services.save_restriction(row, values=values, author=self.author)

    def perform_destroy(self, instance: Restriction) -> None:
        services.delete_restriction(instance, author=self.author)


class SurveySerializer(StrictSerializer):
    class Meta:
        model = Survey
        fields = ("id", "road", "km_from", "km_to", "note", "declared_at")
        read_only_fields = ("declared_at",)
        extra_kwargs = {"km_from": {"required": False}, "km_to": {"required": False}}


class SurveyViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, LocatedViewSet):
    """Stretches whose structures are all on record. With no km, a new one covers the whole road."""

    queryset = Survey.objects.order_by("road", "km_from", "pk")
    serializer_class = SurveySerializer
    filterset_class = SurveyFilter

    def geometries(self, rows: Sequence[Any]) -> Sequence[shapely.Geometry | None]:
        return range_lines(rows)

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.declare_survey(values=serializer.validated_data, author=self.author)

    def perform_destroy(self, instance: Survey) -> None:
        services.withdraw_survey(instance, author=self.author)


class PresumptionSerializer(StrictSerializer):
    class Meta:
        model = Presumption
        fields = (
            *("id", "road", "km_from", "km_to", "year_from", "year_to", "design_class", "system", "scheme"),
            *("min_span_m", "max_span_m", "roadway_width_m", "reason", "signer_name", "signed_on", "revoked_on"),
            *("whole_network", "owner", "municipalities"),
        )


class PresumptionViewSet(mixins.CreateModelMixin, CadastreViewSet):
    """Values that a bridge engineer signs for where records are silent. They are revoked, never edited."""

    queryset = Presumption.objects.all()
    serializer_class = PresumptionSerializer
    filterset_class = PresumptionFilter
    permission_classes: list[Any] = [PublicReadStaffWrite, IsEngineer | ReadOnly]

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.sign_presumption(values=serializer.validated_data, author=self.author)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        return Response(PresumptionSerializer(services.revoke_presumption(self.get_object(), author=self.author)).data)
