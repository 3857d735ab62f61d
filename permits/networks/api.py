"""A network's map through the API."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.access import IsParty
from accounts.throttling import limit
from permits.models import PermitRequest
from permits.networks.presentation import as_json
from permits.networks.services import map_of_permit, map_of_request
from permits.selectors import permit_by_code


class NetworkStretchSerializer(serializers.Serializer):
    road = serializers.CharField()
    km_from = serializers.FloatField()
    km_to = serializers.FloatField()


class NetworkEntrySerializer(NetworkStretchSerializer):
    bridge = serializers.CharField(help_text="Its code, or empty for a stretch.")
    check = serializers.CharField(help_text="Empty for a term.")
    code = serializers.CharField()
    message = serializers.CharField()
    restriction = serializers.JSONField(allow_null=True, help_text="With the days and hours of one that is timed.")


class NetworkMapSerializer(serializers.Serializer):
    area = serializers.JSONField()
    version = serializers.IntegerField(allow_null=True, help_text="The evaluation that stores it. Null for a draft.")
    checked_at = serializers.DateTimeField(allow_null=True)
    is_latest = serializers.BooleanField()
    awaits_recheck = serializers.BooleanField(help_text="The records have changed since. Verify by road and km.")
    area_km = serializers.FloatField()
    open_km = serializers.FloatField()
    open = NetworkStretchSerializer(many=True, help_text="In both directions.")
    excluded = NetworkEntrySerializer(many=True)
    timed = NetworkEntrySerializer(many=True, help_text="Open stretches that are closed at some times.")
    terms = NetworkEntrySerializer(many=True)


class RequestNetwork(APIView):
    permission_classes = [IsParty]
    throttle_classes = [limit("preview")]

    @extend_schema(
        operation_id="requests_network",
        parameters=[OpenApiParameter("version", int, description="An evaluation's id. By default, the latest.")],
        responses=NetworkMapSerializer,
    )
    def get(self, request: Request, pk: int) -> Response:
        """What is open and excluded in the request's area. Once it is issued, this is its permit's live map."""
        case = get_object_or_404(PermitRequest.objects.visible_to(request.user), pk=pk)
        return Response(as_json(map_of_request(case, request.query_params.get("version", ""))))


class PermitNetwork(APIView):
    permission_classes = [AllowAny]
    throttle_classes = [limit("identifier")]

    @extend_schema(operation_id="verify_network", responses=NetworkMapSerializer)
    def get(self, request: Request, code: str) -> Response:
        """A network permit's latest map, for anyone who has its code. Verification says whether the permit stands."""
        return Response(as_json(map_of_permit(permit_by_code(code))))
