from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import has_role
from accounts.models import OWNER_ROLES, Role, User
from inventory.access import may_read
from inventory.api.base import CadastreViewSet, StrictSerializer
from inventory.models import Approval
from inventory.record_filters import ApprovalFilter
from inventory.services import revoke_approval
from permits.approvals import services
from permits.approvals.selectors import approvals_answered_for_by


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


class ReadOrSign(BasePermission):
    """Where the inventory is closed, an owner still reads its own approvals."""

    def has_permission(self, request: Any, view: object) -> bool:
        if request.method in SAFE_METHODS:
            return may_read(request.user) or has_role(request.user, *OWNER_ROLES)
        return has_role(request.user, Role.ENGINEER, Role.OWNER_ENGINEER)


class ApprovalViewSet(mixins.CreateModelMixin, CadastreViewSet):
    """Stretches that their owner has opened to the vehicles within an envelope. With no `owner`, the signer's own."""

    queryset = Approval.objects.all()
    serializer_class = ApprovalSerializer
    filterset_class = ApprovalFilter
    permission_classes: list[Any] = [ReadOrSign]

    def get_queryset(self) -> QuerySet[Approval]:
        user = self.request.user
        is_public_reading = self.action in ("list", "retrieve") and may_read(user)
        if is_public_reading or not isinstance(user, User):
            return Approval.objects.all()
        return approvals_answered_for_by(user)

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.sign(values=serializer.validated_data, author=self.author)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        return Response(ApprovalSerializer(revoke_approval(self.get_object(), author=self.author)).data)
