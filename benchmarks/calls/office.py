"""The tests' small agency, grown until its records are as large as they may be."""

from dataclasses import dataclass
from datetime import time
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.calls import largest
from benchmarks.operations.populate import mixed_decks
from inventory.importers.bridges import import_documents
from inventory.importers.cells import Options
from inventory.importers.roads import import_segments
from inventory.services import save_restriction
from jobs.running import run_due
from permits.models import FleetVehicle, Permit, PermitRequest
from permits.office.services import correspondence, drafts, fleet_files, reviewing
from tests.permits.office import SYSTEM, bridge, open_office, overriding, settled
from tests.travessia.access_rules import rule_for
from tests.travessia.test_access import Trial, routes


@dataclass
class Addresses:
    """By route name, the address of the largest record that it takes. `drafts` are for what only a draft allows."""

    urls: dict[str, str]
    drafts: dict[str, str]
    vehicles: list[int]


def open_large_office() -> Addresses:
    office: Any = open_office()
    _lay_the_grid()
    fleet_files.import_fleet(by=office.carrier, file=SimpleUploadedFile("fleet.csv", largest.fleet_file()))
    request = office.evaluated(largest.longest_route(), gross_t=60)
    _issue(office, request)
    network = office.evaluated("", area={"state": True})
    draft = drafts.save_draft(
        by=office.carrier,
        route=largest.longest_route(),
        cargo="Transformer",
        spec=largest.LONGEST_VEHICLE,
        units=largest.UNITS,
        kind="single_trip",
        escorted=True,
    )

    trial: Any = Trial(office)
    trial.permit = Permit.objects.get(request=request)
    trial.records |= {"request": request, "permit": trial.permit, "evaluation": request.evaluation}
    trial.records |= {"network": network, "bridge": bridge("G1")}
    run_due()
    urls = {route.name: trial.url(route, rule_for(route.name)) for route in routes()}
    trial.records["request"] = draft
    of_draft = {route.name: trial.url(route, rule_for(route.name)) for route in routes()}
    differing = {name: url for name, url in of_draft.items() if url != urls[name]}
    return Addresses(urls, differing, list(FleetVehicle.objects.values_list("pk", flat=True)))


def _lay_the_grid() -> None:
    grid = largest.GRID
    import_segments(list(grid.segments()), author=SYSTEM)
    usual = {"relation": "carries", "condition": 4}
    placed = enumerate(zip(grid.addresses(), mixed_decks(grid), strict=True))
    documents = ({"code": f"G{n}", "road": road, "km": km, **usual, **deck} for n, ((road, km), deck) in placed)
    import_documents(documents, Options(surveyed="all"), author=SYSTEM)
    # A restriction that recurs makes each of a trip's days count.
    by_night = {"closed": True, "reason": "Works", "daily_from": time(22), "daily_until": time(5)}
    save_restriction(values={"road": "LO-002", "km_from": 1, "km_to": 2, **by_night}, author=SYSTEM)


def _issue(office: Any, request: PermitRequest) -> None:
    """Over every objection, so that the permit is as long as its route."""
    if request.status == "denied":
        request = settled(correspondence.appeal(by=office.carrier, request=request, text="Please look again"))
    reviewing.issue(by=office.engineer, request=request, **overriding(request))
