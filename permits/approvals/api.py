from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import IsEngineer, ReadOnly
from inventory.access import PublicReadStaffWrite
from inventory.api.base import CadastreViewSet, StrictSerializer
from inventory.models import Approval
from inventory.record_filters import ApprovalFilter
from inventory.services import revoke_approval
from permits.approvals import services


class ApprovalSerializer(StrictSerializer):
    stretches = serializers.ListField(read_only=True, help_text="Each as road, first km and last km.")

    class Meta:
        model = Approval
        fields = (
            *("id", "owner", "road", "km_from", "km_to", "area", "stretches"),
            *("max_gross_t", "max_axle_t", "max_group_t", "min_wheelbase_m"),
            *("max_length_m", "max_width_m", "max_height_m", "starts_on", "ends_on", "conditions"),
            *("reference", "owner_engineer", "signer_name", "signed_on", "revoked_on"),
        )


class ApprovalViewSet(mixins.CreateModelMixin, CadastreViewSet):
    """Stretches that their owner has opened to the vehicles within an envelope. With no `owner`, the agency's own."""

    queryset = Approval.objects.all()
    serializer_class = ApprovalSerializer
    filterset_class = ApprovalFilter
    permission_classes: list[Any] = [PublicReadStaffWrite, IsEngineer | ReadOnly]

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.sign(values=serializer.validated_data, author=self.author)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        return Response(ApprovalSerializer(revoke_approval(self.get_object(), author=self.author)).data)
