"""Inspections, photos and drawings."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.reverse import reverse

from inventory import services
from inventory.access import visible_attachments
from inventory.api.base import AnyFile, CadastreViewSet, StrictSerializer, WritesMixin
from inventory.downloads import download
from inventory.models import Attachment, Inspection
from inventory.record_filters import AttachmentFilter, InspectionFilter


class InspectionSerializer(StrictSerializer):
    """`inspector` and `notes` are shown to staff only."""

    staff_fields = ("inspector", "notes")

    class Meta:
        model = Inspection
        fields = (
            *("id", "bridge", "inspected_on", "standard", "kind", "grade", "functional_grade", "durability_grade"),
            *("next_due_on", "inspector", "notes"),
        )


class InspectionViewSet(WritesMixin, CadastreViewSet):
    """Dated inspections. The latest one sets the bridge's condition."""

    queryset = Inspection.objects.all()
    serializer_class = InspectionSerializer
    filterset_class = InspectionFilter

    def save(self, row: Inspection | None, values: dict[str, Any]) -> Inspection:
        return services.save_inspection(row, values=values, author=self.author)

    def perform_destroy(self, instance: Inspection) -> None:
        services.delete_inspection(instance, author=self.author)


class AttachmentSerializer(StrictSerializer):
    file = serializers.FileField(write_only=True)
    url = serializers.SerializerMethodField()

    class Meta:
        model = Attachment
        fields = (
            "id",
            "bridge",
            "kind",
            "title",
            "file",
            "url",
            "filename",
            "content_type",
            "size_bytes",
            "uploaded_at",
        )
        read_only_fields = ("uploaded_at",)

    def get_url(self, attachment: Attachment) -> str:
        return reverse("api-attachment-file", args=[attachment.pk], request=self.context["request"])


class AttachmentViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, CadastreViewSet):
    """Photos are public. Drawings and documents are for staff."""

    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilter
    parser_classes = [MultiPartParser]

    def get_queryset(self) -> QuerySet[Attachment]:
        return visible_attachments(self.request.user)

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.add_attachment(**serializer.validated_data, author=self.author)

    def perform_destroy(self, instance: Attachment) -> None:
        services.delete_attachment(instance, author=self.author)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyFile)
    def file(self, request: Request, pk: str) -> FileResponse:
        return download(self.get_object())
