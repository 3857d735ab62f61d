from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.access import IsAgencyStaff
from accounts.throttling import limit
from inventory.access import PublicRead
from inventory.api.base import AnyFile
from inventory.exporters import everything
from inventory.exporters.bridges import FORMATS
from inventory.models import ColumnMapping, Contents, ImportJob
from inventory.services.mappings import saved_mapping
from inventory.transfers import services
from inventory.transfers.downloads import export_response, rejected_response


class ImportOptionsSerializer(serializers.Serializer):
    surveyed = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=120,
        help_text="`all` or an operator, whose structures the file lists whole.",
    )
    layer = serializers.CharField(required=False, allow_blank=True, max_length=200)
    crs = serializers.CharField(required=False, allow_blank=True, max_length=40, help_text="Such as EPSG:31983.")


class ImportUploadSerializer(ImportOptionsSerializer):
    contents = serializers.ChoiceField(Contents.choices)
    file = serializers.FileField()
    saved_mapping = serializers.CharField(required=False, max_length=80, help_text="The name of a saved mapping.")


class ImportPreviewSerializer(ImportOptionsSerializer):
    mapping = serializers.DictField(
        child=serializers.CharField(allow_null=True),
        required=False,
        help_text="Header to field; null skips the column.",
    )
    save_as = serializers.CharField(required=False, max_length=80, help_text="Save the mapping under this name.")


class ImportSerializer(serializers.ModelSerializer):
    progress = serializers.SerializerMethodField(help_text="Per cent.")
    report = serializers.JSONField(read_only=True, allow_null=True, help_text="What `import-bridges --json` prints.")

    class Meta:
        model = ImportJob
        fields = read_only_fields = (
            *("id", "contents", "filename", "status", "progress", "error", "created_at"),
            *("surveyed", "layer", "crs", "mapping", "headers", "report"),
        )

    def get_progress(self, job: ImportJob) -> int:
        return services.percent_done(job)


class ImportViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    """Upload a file, poll until its status is `previewed`, then apply it."""

    queryset = ImportJob.objects.all()
    serializer_class = ImportSerializer
    permission_classes = [IsAgencyStaff]
    parser_classes = [JSONParser, MultiPartParser]
    lookup_value_regex = "[0-9]+"

    @property
    def user(self) -> Any:
        return self.request.user

    @extend_schema(request={"multipart/form-data": ImportUploadSerializer}, responses={202: ImportSerializer})
    def create(self, request: Request) -> Response:
        values = _validated(ImportUploadSerializer, request)
        if name := values.pop("saved_mapping", None):
            values["mapping"] = saved_mapping(values["contents"], name)
        return _accepted(services.start_import(user=self.user, **values))

    @extend_schema(request={"application/json": ImportPreviewSerializer}, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def preview(self, request: Request, pk: str) -> Response:
        """Make the preview again, with other options."""
        return _accepted(
            services.preview_again(self.get_object(), user=self.user, **_validated(ImportPreviewSerializer, request))
        )

    @extend_schema(
        request=None,
        responses={202: ImportSerializer},
        parameters=[OpenApiParameter("previewed", str, description="The `digest` of the report that was checked.")],
    )
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, pk: str) -> Response:
        """Write the accepted rows, in one transaction. If that would differ from the preview, it is previewed anew."""
        previewed = request.query_params.get("previewed")
        return _accepted(services.apply_import(self.get_object(), user=self.user, previewed=previewed))

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyFile)
    def rejected(self, request: Request, pk: str) -> FileResponse:
        """The rejected rows, each with its row number, column and cause."""
        return rejected_response(self.get_object())

    def perform_destroy(self, instance: Any) -> None:
        services.discard_import(instance, user=self.user)


def _validated(serializer_class: type[serializers.Serializer], request: Request) -> dict[str, Any]:
    serializer = serializer_class(data=request.data)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _accepted(job: ImportJob) -> Response:
    return Response(ImportSerializer(job).data, status.HTTP_202_ACCEPTED)


class ColumnMappingSerializer(serializers.ModelSerializer):
    class Meta:
        model = ColumnMapping
        fields = ("id", "contents", "name", "columns")


class ColumnMappingViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    """Mappings saved from earlier imports."""

    queryset = ColumnMapping.objects.all()
    serializer_class = ColumnMappingSerializer
    permission_classes = [IsAgencyStaff]
    lookup_value_regex = "[0-9]+"


class ExportView(APIView):
    permission_classes = [PublicRead]
    throttle_classes = [limit("export")]
    content_negotiation_class = AnyFile

    @extend_schema(
        operation_id="bridges_export",
        parameters=[OpenApiParameter("ending", str, OpenApiParameter.PATH, enum=[*FORMATS, everything.ENDING])],
        responses={(200, content_type.split(";")[0]): OpenApiTypes.BINARY for content_type, _ in FORMATS.values()}
        | {(200, everything.CONTENT_TYPE): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, ending: str) -> FileResponse:
        """The bridges as a file that imports again. It takes the filters of the list of bridges.

        `zip` is the whole cadastre with its history and files, for staff.
        """
        return export_response(request, ending)
