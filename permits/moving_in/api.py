from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from accounts.access import IsAgencyStaff
from accounts.api.serializers import IdentifierField
from accounts.throttling import limit
from permits.models import ImportedPermit, PermitRequest
from permits.moving_in import services
from permits.office.api import inputs
from permits.office.api.base import OfficeRecords, step
from permits.office.api.idempotency import idempotent
from permits.office.api.outputs import RequestSerializer
from permits.office.selectors.filters import ImportedFilter
from permits.office.services.filing import file_for_carrier


class ImportedPermitSerializer(serializers.ModelSerializer):
    carrier = serializers.CharField(source="carrier_name")
    plates = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = ImportedPermit
        fields = [
            *("id", "number", "carrier", "tax_id", "plates", "route", "valid_from", "valid_until", "conditions"),
            *("imported_at", "revoked_at", "revoked_for"),
        ]


class FilingInput(inputs.DraftInput):
    tax_id = IdentifierField("tax_id")
    carrier_name = serializers.CharField(max_length=200, required=False, help_text="Of one that is not on record.")
    renews_imported = serializers.SlugRelatedField(
        slug_field="number",
        queryset=ImportedPermit.objects.all(),
        required=False,
        help_text="A permit issued elsewhere, which gives the route and the first day.",
    )


class ImportedPermits(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """Permits issued elsewhere, which were never checked here."""

    queryset = ImportedPermit.objects.all()
    serializer_class = ImportedPermitSerializer
    filterset_class = ImportedFilter

    @step(
        IsAgencyStaff,
        inputs.FleetFileInput,
        dict,
        detail=False,
        url_path="import",
        url_name="import",
        parser_classes=[MultiPartParser],
    )
    def import_file(self, request: Any) -> Response:
        """Import a spreadsheet. The answer is the report that `travessia import-permits --json` prints."""
        return Response(services.import_upload(by=request.user, **self.validated(inputs.FleetFileInput)).as_dict())

    @step(IsAgencyStaff, inputs.ReasonInput)
    def revoke(self, request: Any, pk: str) -> Response:
        """Record that it has ended for good."""
        permit = self.get_object()
        return self.answer_with(services.revoke(by=request.user, permit=permit, **self.validated(inputs.ReasonInput)))


class Filings(OfficeRecords):
    """Staff submit a request for a carrier. It is then read at `requests/ID/`, where `filed_by` says who did."""

    queryset = PermitRequest.objects.all()
    serializer_class = RequestSerializer
    permission_classes = [IsAgencyStaff]
    throttle_classes = [limit("submit")]

    @extend_schema(request=FilingInput)
    @idempotent
    def create(self, request: Any) -> Response:
        return self.answer_with(file_for_carrier(by=request.user, **self.validated(FilingInput)), 201)
