from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from accounts.access import IsCarrier
from permits.engine.vehicles import catalogue, parse_vehicle
from permits.models import FleetVehicle
from permits.office.api import inputs
from permits.office.api.base import OfficeRecords, step
from permits.office.api.idempotency import idempotent
from permits.office.api.outputs import VehicleSerializer
from permits.office.selectors.limits import limits_of
from permits.office.services import fleet, fleet_files


class Vehicles(mixins.ListModelMixin, mixins.RetrieveModelMixin, OfficeRecords):
    """A carrier's fleet."""

    queryset = FleetVehicle.objects.all()
    serializer_class = VehicleSerializer
    permission_classes = [IsCarrier]

    @extend_schema(request=inputs.VehicleInput)
    @idempotent
    def create(self, request: Any) -> Response:
        saved = fleet.save_vehicle(by=request.user, **self.validated(inputs.VehicleInput))
        return self.answer_afresh(saved, 201)

    @extend_schema(request=inputs.VehicleInput)
    def update(self, request: Any, pk: str) -> Response:
        vehicle = self.get_object()
        saved = fleet.save_vehicle(by=request.user, vehicle=vehicle, **self.validated(inputs.VehicleInput))
        return self.answer_afresh(saved)

    def destroy(self, request: Any, pk: str) -> Response:
        fleet.delete_vehicle(by=request.user, vehicle=self.get_object())
        return Response(status=204)

    @extend_schema(responses=dict)
    @action(detail=False)
    def catalogue(self, request: Any) -> Response:
        """The models that a vehicle can start from, by key."""
        return Response({key: spec.as_dict() for key, spec in catalogue().items()})

    @step(IsCarrier, inputs.LimitsInput, dict, detail=False)
    def limits(self, request: Any) -> Response:
        """Legal limits and the Bridge Formula, group by group. Nothing is saved."""
        return Response(limits_of(parse_vehicle(self.validated(inputs.LimitsInput)["spec"])))

    @step(
        IsCarrier,
        inputs.FleetFileInput,
        dict,
        detail=False,
        url_path="import",
        url_name="import",
        parser_classes=[MultiPartParser],
    )
    def import_file(self, request: Any) -> Response:
        """Import a spreadsheet. The answer counts its rows and lists its problems."""
        report = fleet_files.import_fleet(by=request.user, **self.validated(inputs.FleetFileInput)).as_dict()
        shown = ("created", "updated", "unchanged", "duplicates", "rejected", "problems", "dry_run")
        return Response({key: report[key] for key in shown})
