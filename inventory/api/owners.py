"""Whose road each stretch is."""

from typing import Any

from rest_framework import mixins

from inventory import services
from inventory.api.base import CadastreViewSet, StrictSerializer
from inventory.models import Assignment, Owner
from inventory.record_filters import AssignmentFilter, OwnerFilter


class OwnerSerializer(StrictSerializer):
    class Meta:
        model = Owner
        fields = ("id", "name", "kind", "outside", "contact")


class OwnerViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, CadastreViewSet):
    """Whoever answers for a road. One that is `outside` issues its own permits. A name never changes."""

    queryset = Owner.objects.all()
    serializer_class = OwnerSerializer
    filterset_class = OwnerFilter

    def perform_create(self, serializer: Any) -> None:
        values = serializer.validated_data
        serializer.instance = services.save_owner(serializer.instance, values=values, author=self.author)

    perform_update = perform_create


class AssignmentSerializer(StrictSerializer):
    class Meta:
        model = Assignment
        fields = ("id", "road", "km_from", "km_to", "owner", "jurisdiction", "carriageway", "reason")
        extra_kwargs = {"km_from": {"required": False}, "km_to": {"required": False}}


class AssignmentViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, CadastreViewSet):
    """A km range's owner, jurisdiction or carriageway, over what the road file says. The newest wins."""

    queryset = Assignment.objects.all()
    serializer_class = AssignmentSerializer
    filterset_class = AssignmentFilter

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.assign_stretch(values=serializer.validated_data, author=self.author)

    def perform_destroy(self, instance: Assignment) -> None:
        services.delete_assignment(instance, author=self.author)
