from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, mixins, serializers
from rest_framework.response import Response

from accounts.access import IsCarrier, IsParty
from accounts.throttling import limit
from permits.fleets.presentation import archive
from permits.fleets.selectors import tally_of
from permits.fleets.services import batches
from permits.models import Batch, FleetVehicle, ImportedPermit, Permit
from permits.office.api import inputs
from permits.office.api.base import OfficeRecords, step
from permits.office.selectors.filters import PermitFilter


def _many(child: serializers.Field) -> serializers.ListField:
    return serializers.ListField(child=child, min_length=1, max_length=Batch.MOST_ITEMS)


class BatchRequestInput(inputs.DraftInput):
    vehicle = spec = units = None  # type: ignore[assignment]
    vehicles = _many(serializers.IntegerField(min_value=1, max_value=2**62))


class BatchRenewalInput(serializers.Serializer):
    permits = _many(serializers.CharField(max_length=60, help_text="A permit's number."))


class TallySerializer(serializers.Serializer):
    total = serializers.IntegerField()
    waiting = serializers.IntegerField(help_text="Not yet filed, or being evaluated.")
    issued = serializers.IntegerField()
    awaiting_payment = serializers.IntegerField(help_text="Approved. `slips/` puts their fees on one slip.")
    referred = serializers.IntegerField()
    denied = serializers.IntegerField()
    not_required = serializers.IntegerField()
    withdrawn = serializers.IntegerField()
    not_filed = serializers.IntegerField()


class BatchRefusalSerializer(serializers.Serializer):
    label = serializers.CharField()
    cause = serializers.CharField()


class BatchSerializer(serializers.ModelSerializer):
    counts = serializers.SerializerMethodField()
    refusals = BatchRefusalSerializer(many=True, help_text="Those that could not be filed, and why.")

    class Meta:
        model = Batch
        fields = ["id", "kind", "created_at", "finished_at", "counts", "refusals"]

    @extend_schema_field(TallySerializer)
    def get_counts(self, batch: Batch) -> Any:
        return TallySerializer(tally_of(batch)).data


class Batches(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """One action on a whole fleet. Read it until `counts.waiting` is 0; `requests/?batch=ID` lists its requests."""

    queryset = Batch.objects.all()
    serializer_class = BatchSerializer

    def get_throttles(self) -> list[Any]:
        return [limit("batch")()] if self.request.method == "POST" else super().get_throttles()

    def _named(self, model: Any, key: str, wanted: Sequence[Any], field: str) -> QuerySet[Any]:
        """The caller's own records. One that is not among them refuses the call, so none is skipped unseen."""
        found = model.objects.visible_to(self.request.user).filter(**{f"{key}__in": wanted})
        if unknown := sorted(set(wanted) - set(found.values_list(key, flat=True))):
            names = ", ".join(map(str, unknown[:20]))
            raise serializers.ValidationError({field: [_("These are not yours: {names}.").format(names=names)]})
        return found

    @step(IsCarrier, BatchRequestInput, {202: BatchSerializer}, detail=False, url_path="request", url_name="request")
    def request_many(self, request: Any) -> Response:
        """Request the same trip or area for many saved vehicles."""
        values = self.validated(BatchRequestInput)
        vehicles = self._named(FleetVehicle, "pk", values.pop("vehicles"), "vehicles")
        return self.answer_with(batches.request_many(by=request.user, vehicles=vehicles, **values), 202)

    @step(IsCarrier, BatchRenewalInput, {202: BatchSerializer}, detail=False)
    def renew(self, request: Any) -> Response:
        """Renew many permits."""
        permits = self._named(Permit, "number", self.validated(BatchRenewalInput)["permits"], "permits")
        return self.answer_with(batches.renew_many(by=request.user, permits=permits), 202)

    @step(IsCarrier, BatchRenewalInput, {202: BatchSerializer}, detail=False, url_path="renew-imported")
    def renew_imported(self, request: Any) -> Response:
        """Renew permits issued elsewhere, each with the saved vehicle that has its plates."""
        permits = self._named(ImportedPermit, "number", self.validated(BatchRenewalInput)["permits"], "permits")
        return self.answer_with(batches.renew_imported(by=request.user, permits=permits), 202)


class PermitArchive(generics.GenericAPIView):
    """The PDFs of the permits that the filters find, as one ZIP file."""

    queryset = Permit.objects.none()
    filterset_class = PermitFilter
    permission_classes = [IsParty]
    pagination_class = None

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY}, filters=True)
    def get(self, request: Any) -> HttpResponseBase:
        return archive.download(self.filter_queryset(Permit.objects.visible_to(request.user)))
