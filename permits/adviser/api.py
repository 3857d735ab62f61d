"""The adviser through the API."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.access import IsParty
from accounts.throttling import limit
from inventory.access import PublicRead
from permits.adviser.services.advising import KINDS
from permits.adviser.services.timed import counsel_for, counsel_for_request
from permits.models import PermitRequest
from permits.routing.api import TripCheckSerializer


class LoadingAdviceSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text=f"One of: {', '.join(KINDS)}.")
    message = serializers.CharField()
    decision = serializers.CharField(help_text="What the trip gets with this change.")
    gross_t = serializers.FloatField()
    length_m = serializers.FloatField()
    removed_t = serializers.FloatField()
    moved_t = serializers.FloatField()
    spacing_change_m = serializers.FloatField()
    axles = serializers.ListField(child=serializers.DictField(), help_text="Each load and spacing, before and after.")
    vehicle = serializers.DictField(help_text="The changed vehicle, as a vehicle file.")


class LoadingCounselSerializer(serializers.Serializer):
    decision = serializers.CharField(help_text="What the trip gets as it is.")
    message = serializers.CharField()
    cut_short = serializers.BooleanField(help_text="The search ran out of time, and may have missed a change.")
    advice = LoadingAdviceSerializer(many=True)


class TripAdvice(APIView):
    permission_classes = [PublicRead]
    throttle_classes = [limit("advice")]

    @extend_schema(operation_id="trips_advice", request=TripCheckSerializer, responses=LoadingCounselSerializer)
    def post(self, request: Request) -> Response:
        """The smallest changes of axle loads or spacings with which the outward trip passes."""
        routed = TripCheckSerializer(data=request.data).routed_trip()
        return Response(counsel_for(routed.decision).as_dict())


class RequestAdvice(APIView):
    permission_classes = [IsParty]
    throttle_classes = [limit("advice")]

    @extend_schema(operation_id="requests_advice", responses=LoadingCounselSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The smallest changes of axle loads or spacings with which this request would pass today."""
        case = get_object_or_404(PermitRequest.objects.visible_to(request.user), pk=pk)
        return Response(counsel_for_request(case).as_dict())
