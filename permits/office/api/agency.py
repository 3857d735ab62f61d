"""Rulings and policy versions."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS
from rest_framework.response import Response

from accounts.access import IsAdministrator, IsAgencyStaff, IsEngineer
from accounts.models import User
from inventory.models import Bridge
from permits.models import PolicyVersion, RulingRecord
from permits.office.api import inputs, outputs
from permits.office.api.base import FILE, OfficeRecords, step
from permits.office.api.idempotency import idempotent
from permits.office.services import files, policy_versions, rulings
from permits.selectors import current_policy


class StaffReads(IsAgencyStaff):
    def has_permission(self, request: Any, view: Any) -> bool:
        return request.method in SAFE_METHODS and super().has_permission(request, view)


class Rulings(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """Studies and load tests. Staff read them, and engineers record them."""

    queryset = RulingRecord.objects.all()
    serializer_class = outputs.RulingSerializer
    permission_classes = [IsEngineer | StaffReads]
    filterset_fields = ["bridge"]

    def records(self, user: User) -> QuerySet[RulingRecord]:
        return RulingRecord.objects.all()

    @extend_schema(request={"multipart/form-data": inputs.RulingInput})
    @idempotent
    def create(self, request: Any) -> Response:
        values = self.validated(inputs.RulingInput)
        values["bridge"] = Bridge.objects.get(pk=values["bridge"])
        ruling = rulings.record(by=request.user, **values)
        return self.answer_afresh(ruling, 201)

    @step(IsEngineer, inputs.ReasonInput)
    def withdraw(self, request: Any, pk: str) -> Response:
        """Permits that leaned on it are checked again."""
        ruling = rulings.withdraw(by=request.user, ruling=self.get_object(), **self.validated(inputs.ReasonInput))
        return self.answer_afresh(ruling)

    @extend_schema(responses=FILE)
    @action(detail=True)
    def document(self, request: Any, pk: str) -> Any:
        return files.download(self.get_object())


class Policies(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """The policy's versions, newest first. Staff read them, and administrators publish them."""

    queryset = PolicyVersion.objects.all()
    serializer_class = outputs.PolicyVersionSerializer
    permission_classes = [IsAdministrator | StaffReads]
    lookup_field = "number"

    def records(self, user: User) -> QuerySet[PolicyVersion]:
        return PolicyVersion.objects.select_related("author")

    @extend_schema(request=inputs.PolicyInput)
    @idempotent
    def create(self, request: Any) -> Response:
        version = policy_versions.publish(by=request.user, **self.validated(inputs.PolicyInput))
        return self.answer_afresh(version, 201)

    @extend_schema(responses=dict)
    @action(detail=False)
    def current(self, request: Any) -> Response:
        """Every value in force, which are the preset's until a version is published."""
        return Response(current_policy().as_dict())
