from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.access import IsEngineer
from inventory.api.rules import PresumptionSerializer
from inventory.choices import Source
from inventory.history import Author
from permits.presumptions.services import preview


class PresumptionPreviewSerializer(serializers.Serializer):
    bridges = serializers.ListField(child=serializers.CharField(), help_text="The codes of those that it reaches.")
    vehicle = serializers.CharField(help_text="The one that `verdicts` is for.")
    bridges_tried = serializers.IntegerField()
    verdicts = serializers.ListField(child=serializers.DictField(), help_text="before, after and count.")
    cases = serializers.IntegerField(help_text="Waiting requests and live permits.")
    cases_tried = serializers.IntegerField()
    changes = serializers.ListField(child=serializers.DictField(), help_text="request, permit, before and after.")


class PresumptionPreview(APIView):
    """What signing this presumption would change. Nothing is saved."""

    permission_classes = [IsEngineer]

    @extend_schema(request=PresumptionSerializer, responses=PresumptionPreviewSerializer)
    def post(self, request: Request) -> Response:
        sent = PresumptionSerializer(data=request.data, context={"request": request})
        sent.is_valid(raise_exception=True)
        author = Author(request.user, Source.API.value)
        return Response(preview(values=sent.validated_data, author=author).as_dict())
