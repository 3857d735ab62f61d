"""What the cadastre's endpoints share."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import shapely
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import PublicReadStaffWrite, is_staff
from inventory.api.preconditions import VersionedView
from inventory.choices import Source
from inventory.geojson import collection, feature
from inventory.history import ALL_CONFIRMED, Author


class StrictSerializer(serializers.ModelSerializer):
    """Refuses a field that it does not know: a misspelt limit must not pass for an absent one."""

    staff_fields: tuple[str, ...] = ()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        values = super().to_representation(instance)
        if self.staff_fields and not is_staff(self.context["request"].user):
            return {name: value for name, value in values.items() if name not in self.staff_fields}
        return values

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := sorted(set(data) - set(self.fields))):
            raise serializers.ValidationError({name[:64]: [_("There is no such field.")] for name in unknown[:20]})
        return super().to_internal_value(data)


class FeatureSerializer(serializers.Serializer):
    type = serializers.CharField(help_text="Feature")
    geometry = serializers.DictField(allow_null=True)
    properties = serializers.DictField(help_text="The record, as the list gives it.")


class FeatureCollectionSerializer(serializers.Serializer):
    type = serializers.CharField(help_text="FeatureCollection")
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    features = FeatureSerializer(many=True)


class CadastreViewSet(VersionedView, viewsets.ReadOnlyModelViewSet):
    permission_classes = [PublicReadStaffWrite]
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]
    lookup_value_regex = "[0-9]+"

    @property
    def author(self) -> Author:
        is_confirmed = self.request.query_params.get("confirm", "").lower() in ("true", "1")
        return Author(self.request.user, Source.API.value, confirmed=ALL_CONFIRMED if is_confirmed else "")

    def versioned_record(self) -> tuple[str, Any] | None:
        return (self._subject(), self.kwargs["pk"]) if "pk" in self.kwargs else None

    def created_record(self, response: Response) -> tuple[str, Any] | None:
        return (self._subject(), response.data["id"]) if response.status_code == status.HTTP_201_CREATED else None

    def _subject(self) -> str:
        return str(self.get_queryset().model._meta.model_name)


class WritesMixin(mixins.CreateModelMixin, mixins.UpdateModelMixin, mixins.DestroyModelMixin):
    """Sends both POST and PATCH to one service."""

    @abstractmethod
    def save(self, row: Any, values: dict[str, Any]) -> Any: ...

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = self.save(serializer.instance, serializer.validated_data)

    perform_update = perform_create


class AnyFile(DefaultContentNegotiation):
    """A download takes no notice of the Accept header."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type


class LocatedViewSet(CadastreViewSet):
    """Records that have a place, and so are also given as GeoJSON."""

    def geometries(self, rows: Sequence[Any]) -> Sequence[shapely.Geometry | None]:
        return [row.geometry for row in rows]

    @extend_schema(
        description="The list as GeoJSON, with the same filters and paging.",
        responses=FeatureCollectionSerializer,
        filters=True,
        parameters=[OpenApiParameter("page", int), OpenApiParameter("page_size", int)],
    )
    @action(detail=False)
    def geojson(self, request: Request) -> Response:
        rows = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        response = self.get_paginated_response(self.get_serializer(rows, many=True).data)
        features = map(feature, self.geometries(rows), response.data.pop("results"))
        response.data = {**response.data, **collection(features)}
        return response
