"""The network's report and connections, for staff's programs."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.access import IsAgencyStaff
from inventory.api.base import StrictSerializer
from inventory.choices import Source
from inventory.history import Author
from inventory.models import Connection
from inventory.network.connections import delete_connection, save_connection
from inventory.network.report import network_report
from inventory.network.snapshot import current


class ConnectionSerializer(StrictSerializer):
    class Meta:
        model = Connection
        fields = ["id", "kind", "from_road", "from_km", "to_road", "to_km", "both_ways", "reason"]


class ConnectionViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    """Connections that staff have added to the drawing, or forbidden."""

    queryset = Connection.objects.all()
    serializer_class = ConnectionSerializer
    permission_classes = [IsAgencyStaff]
    lookup_value_regex = "[0-9]{1,18}"

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = save_connection(values=serializer.validated_data, author=_author(self.request))

    def perform_destroy(self, instance: Connection) -> None:
        delete_connection(instance, author=_author(self.request))


class NetworkReportView(APIView):
    permission_classes = [IsAgencyStaff]

    @extend_schema(operation_id="network_report", responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """Islands, gaps and doubtful places, as `travessia network-report --json` prints them."""
        return Response(asdict(network_report(current())))


def _author(request: Any) -> Author:
    return Author(request.user, Source.API.value)
