"""Checking one vehicle on one bridge, from the bridge's page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.throttling import limit
from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from inventory.records import BridgeRecord
from permits.bridge_tools.forms.vehicle_check import VehicleCheckForm
from permits.bridge_tools.presentation import span_sentences
from permits.bridge_tools.selectors import record_or_404
from permits.bridge_tools.services.vehicle_check import check_vehicle
from permits.drawings.envelopes import unit_plots, worst_member
from permits.drawings.truck import side_view
from permits.engine.trips import Trip
from permits.wording.answers import bridge_answer
from permits.wording.plain import lacks_spans
from permits.wording.words import basis_text, check_label


def _result(trip: Trip, record: BridgeRecord) -> dict[str, Any]:
    assessment = check_vehicle(trip, record)
    return {
        "trip": trip,
        "answer": bridge_answer(assessment.as_stored()),
        "spans": span_sentences(trip, record) if any(map(lacks_spans, assessment.findings)) else [],
        "truck": side_view(trip.vehicle),
        "assessment": assessment,
        "basis_text": basis_text(assessment.basis),
        "findings": [(check_label(finding.check), finding) for finding in assessment.findings],
        "units": unit_plots(assessment),
        "worst_member": worst_member(assessment),
    }


@require_safe
@public_read
def panel(request: HttpRequest, pk: int) -> HttpResponse:
    """The form and its answer, which the bridge's page loads."""
    if not limit("trip")().allow_request(request, None):
        return HttpResponse(status=429)
    record = record_or_404(pk)
    form = VehicleCheckForm(request.GET, record)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        try:
            context |= _result(form.trip(), record)
        except InputError as error:
            form.add_error(None, explain(error))
    return render(request, "permits/trial.html", context)
