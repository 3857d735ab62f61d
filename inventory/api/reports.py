"""The cadastre as a whole: its history, its quality and its search."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view, permission_classes
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.access import PublicRead, readable_by, visible_changes
from inventory.api.base import CadastreViewSet, StrictSerializer
from inventory.gaps import gap_counts, presumed_counts, survey_coverage
from inventory.maps import search as places
from inventory.models import Bridge, Change
from inventory.record_filters import ChangeFilter


class ChangeSerializer(StrictSerializer):
    """`diff` gives each field's value before and after. `author` and `note` are shown to staff only."""

    staff_fields = ("author", "note")

    class Meta:
        model = Change
        fields = (
            *("id", "at", "author", "source", "note", "action", "subject", "subject_id", "label", "bridge", "diff"),
            "change_set",
        )
        extra_kwargs = {"author": {"required": False}}

    def to_representation(self, instance: Change) -> dict[str, Any]:
        return readable_by(self.context["request"].user, super().to_representation(instance))


class ChangeViewSet(CadastreViewSet):
    """Every edit of the cadastre, the newest first."""

    serializer_class = ChangeSerializer
    filterset_class = ChangeFilter

    def get_queryset(self) -> QuerySet[Change]:
        return visible_changes(self.request.user)


class UnsurveyedSerializer(serializers.Serializer):
    road = serializers.CharField()
    km_from = serializers.FloatField()
    km_to = serializers.FloatField()


class DataQualitySerializer(serializers.Serializer):
    bridges = serializers.IntegerField()
    gaps = serializers.DictField(child=serializers.IntegerField(), help_text="Bridges by value of their `gap` filter.")
    presumed = serializers.DictField(child=serializers.IntegerField(), help_text="Of those, the ones presumed.")
    total_km = serializers.FloatField()
    surveyed_km = serializers.FloatField()
    unsurveyed = UnsurveyedSerializer(many=True)


@extend_schema(responses=DataQualitySerializer)
@api_view()
@permission_classes([PublicRead])
def data_quality(request: Request) -> Response:
    """What is missing, unplaced, duplicated, overdue or unsurveyed."""
    report = {"bridges": Bridge.objects.count(), "gaps": gap_counts(), **survey_coverage()._asdict()}
    report["presumed"] = presumed_counts()
    return Response(DataQualitySerializer(report).data)


class SearchSerializer(serializers.Serializer):
    q = serializers.CharField(max_length=200)


class HitSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="km, road, town or bridge")
    label = serializers.CharField()
    detail = serializers.CharField()
    bbox = serializers.ListField(child=serializers.FloatField(), allow_null=True)
    road = serializers.CharField(allow_null=True)
    bridge = serializers.IntegerField(allow_null=True)


@extend_schema(parameters=[SearchSerializer], responses=HitSerializer(many=True))
@api_view()
@permission_classes([PublicRead])
def search(request: Request) -> Response:
    """The best few roads, towns and bridges for a text. Accents and letter case do not count."""
    query = SearchSerializer(data=request.query_params)
    query.is_valid(raise_exception=True)
    return Response(HitSerializer(places.search(query.validated_data["q"]), many=True).data)
