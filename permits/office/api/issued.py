from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, mixins
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import AllowAny
from rest_framework.response import Response

from accounts.access import IsAgencyStaff, IsCarrier, IsInspector
from accounts.models import User
from accounts.throttling import limit
from permits.documents.forms import SpotForm
from permits.documents.presentation import files
from permits.documents.selectors import standings_for_plate
from permits.models import Evaluation, Permit
from permits.office.api import inputs, outputs
from permits.office.api.base import PDF, OfficeRecords, step
from permits.office.selectors.filters import PermitFilter
from permits.office.services import reviewing, spares
from permits.selectors import permit_by_code
from permits.validity.standing import Spot, Standing, Validity


class Permits(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """Issued permits, by number."""

    queryset = Permit.objects.all()
    serializer_class = outputs.PermitSerializer
    filterset_class = PermitFilter
    lookup_field = "number"
    lookup_value_regex = "[0-9-]{1,16}"

    def records(self, user: User) -> QuerySet[Permit]:
        return super().records(user).select_related("decision", "superseded_by").prefetch_related("plates")

    @extend_schema(responses=PDF)
    @action(detail=True)
    def pdf(self, request: Any, number: str) -> HttpResponse:
        """The permit (AET)."""
        return HttpResponse(files.permit_pdf(self.get_object()), "application/pdf")

    @step(IsAgencyStaff, inputs.AmendInput, {201: outputs.PermitSerializer})
    def amend(self, request: Any, number: str) -> Response:
        """Replace it by one with more conditions or fewer days, or override what suspends it. Give its `last_check`."""
        decision = reviewing.amend(by=request.user, permit=self.get_object(), **self.validated(inputs.AmendInput))
        return self.answer_afresh(decision.permit, 201)

    @step(IsCarrier, inputs.SpareInput, url_path="add-spare")
    def add_spare(self, request: Any, number: str) -> Response:
        """List a like trailer for one towed position. It is valid at once, unless it has a fee: then 402."""
        permit = self.get_object()
        values = self.validated(inputs.SpareInput)
        return self.answer_afresh(spares.add_spare(by=request.user, permit=permit, **values))

    @step(IsCarrier, inputs.SpareInput, url_path="remove-spare")
    def remove_spare(self, request: Any, number: str) -> Response:
        """Take a spare trailer off the permit."""
        permit = self.get_object()
        values = self.validated(inputs.SpareInput)
        return self.answer_afresh(spares.remove_spare(by=request.user, permit=permit, **values))

    @step(IsAgencyStaff, inputs.ReasonInput)
    def revoke(self, request: Any, number: str) -> Response:
        """End it for good."""
        permit = reviewing.revoke(by=request.user, permit=self.get_object(), **self.validated(inputs.ReasonInput))
        return self.answer_afresh(permit)


class Evaluations(mixins.RetrieveModelMixin, OfficeRecords):
    """The justification of a decision or a referral: every bridge, check and number."""

    queryset = Evaluation.objects.all()
    serializer_class = outputs.EvaluationSerializer

    @extend_schema(responses=PDF)
    @action(detail=True)
    def pdf(self, request: Any, pk: str) -> HttpResponse:
        return HttpResponse(files.justification_pdf(self.get_object()), "application/pdf")


_WHERE = [
    OpenApiParameter("road", str, description="Where the vehicle is, with `km`."),
    OpenApiParameter("km", str, description="As 12.45 or 12+450."),
]


def _spot_of(request: Any) -> Spot | None:
    form = SpotForm(request.query_params)
    if not form.is_valid():
        raise ValidationError({name: list(errors) for name, errors in form.errors.items()})
    return form.spot


@extend_schema(parameters=_WHERE)
class Verification(generics.RetrieveAPIView):
    """Whether a permit allows travel now, and why not, for anyone who has its code."""

    serializer_class = outputs.VerificationSerializer
    permission_classes = [AllowAny]
    throttle_classes = [limit("identifier")]

    def get_object(self) -> Standing:
        if (permit := permit_by_code(self.kwargs["code"])) is None:
            raise Http404
        return Validity.of(permit).standing(_spot_of(self.request))


@extend_schema(parameters=_WHERE)
class PlateLookup(generics.ListAPIView):
    """The permits that name a plate. The one that matters here and now comes first."""

    queryset = Permit.objects.none()
    serializer_class = outputs.VerificationSerializer
    permission_classes = [IsInspector | IsAgencyStaff]

    def list(self, request: Any, plate: str) -> Response:
        standings: Any = standings_for_plate(plate, _spot_of(request))
        page = self.paginate_queryset(standings)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)
