"""Change sets, and undoing them."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import IsAgencyStaff
from inventory import services
from inventory.api.base import CadastreViewSet
from inventory.models import ChangeSet
from inventory.undo_report import undo_report


class ChangeSetSerializer(serializers.ModelSerializer):
    class Meta:
        model = ChangeSet
        fields = read_only_fields = ("id", "at", "author", "source", "note", "undoes")


class UndoSerializer(serializers.Serializer):
    previewed = serializers.CharField(required=False, help_text="The `digest` of the preview that was checked.")


class UndoReportSerializer(serializers.Serializer):
    change_set = serializers.IntegerField()
    digest = serializers.CharField()
    refusal = serializers.CharField(allow_null=True, help_text="Why this user may not undo it.")
    restored = serializers.IntegerField()
    changed_back = serializers.IntegerField()
    deleted = serializers.IntegerField()
    left = serializers.IntegerField(help_text="Records that stay as they are, whole or in part.")
    changes = serializers.ListField(child=serializers.DictField(), help_text="The first 200.")
    left_as_they_are = serializers.ListField(child=serializers.DictField())
    changed_since = serializers.ListField(child=serializers.IntegerField(), help_text="Ids of later changes.")


class ChangeSetViewSet(CadastreViewSet):
    """Each form, bulk edit, import or call that changed the cadastre. `changes/?change_set=` lists what it changed."""

    queryset = ChangeSet.objects.all()
    serializer_class = ChangeSetSerializer
    permission_classes = [IsAgencyStaff]

    @extend_schema(responses=UndoReportSerializer)
    @action(detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        """What an undo would do. What has been changed since stays."""
        return Response(undo_report(services.plan_undo(self.get_object(), author=self.author)))

    @extend_schema(request=UndoSerializer, responses=UndoReportSerializer)
    @undo.mapping.post
    def carry_out_undo(self, request: Request, pk: str) -> Response:
        """Undo it, as a new change set."""
        given = UndoSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        return Response(undo_report(services.undo(self.get_object(), author=self.author, **given.validated_data)))
