from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from accounts.access import IsAdministrator, IsAgencyStaff, ReadOnly
from accounts.models import User
from permits.documents.presentation.files import sample_pdf
from permits.letterheads import services
from permits.models import Letterhead
from permits.office.api.base import PDF, OfficeRecords
from permits.office.api.idempotency import idempotent


class LetterheadSerializer(serializers.ModelSerializer):
    author = serializers.CharField()

    class Meta:
        model = Letterhead
        fields = ["number", "created_at", "author", *Letterhead.TEXTS, "crest"]


class LetterheadInput(serializers.ModelSerializer):
    crest = serializers.FileField(required=False, help_text="PNG or JPEG. Without one, the latest version's is kept.")
    remove_crest = serializers.BooleanField(required=False)
    based_on = serializers.IntegerField(required=False, help_text="The version that you read. 409 if there is a later.")

    class Meta:
        model = Letterhead
        fields = [*Letterhead.TEXTS, "crest", "remove_crest", "based_on"]


class Letterheads(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """Versions of the agency's name, crest and words on its permits, the newest first."""

    queryset = Letterhead.objects.all()
    serializer_class = LetterheadSerializer
    permission_classes = [IsAgencyStaff, IsAdministrator | ReadOnly]
    lookup_field = "number"
    lookup_value_regex = "[0-9]{1,9}"

    def records(self, user: User) -> QuerySet[Letterhead]:
        return Letterhead.objects.select_related("author")

    @extend_schema(request=LetterheadInput)
    @idempotent
    def create(self, request: Any) -> Response:
        """Publish a version."""
        values = self.validated(LetterheadInput)
        based_on = values.pop("based_on", None)
        published = services.publish(by=request.user, letterhead=services.draft(**values), based_on=based_on)
        return self.answer_with(published, 201)

    @extend_schema(responses=PDF)
    @action(detail=True)
    def sample(self, request: Any, number: str) -> HttpResponse:
        """A permit on this letterhead, stamped as a sample."""
        return HttpResponse(sample_pdf(self.get_object()), "application/pdf")
