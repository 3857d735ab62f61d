from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from accounts.throttling import limit
from analysis import InputError
from inventory.access import public_read
from inventory.errors import explain
from inventory.models import Bridge
from inventory.records import BridgeRecord
from inventory.selectors import bridge_records
from permits.bridge_tools.forms.vehicle_check import TrialForm
from permits.drawings.envelopes import unit_plots, worst_member
from permits.drawings.truck import side_view
from permits.engine import assess
from permits.engine.trips import Trip
from permits.selectors import rulings_for
from permits.wording.words import check_label


def _result(trip: Trip, record: BridgeRecord) -> dict[str, Any]:
    assessment = assess(trip, record, rulings=rulings_for([record.code]))
    return {
        "trip": trip,
        "truck": side_view(trip.vehicle),
        "assessment": assessment,
        "findings": [(check_label(finding.check), finding) for finding in assessment.findings],
        "units": unit_plots(assessment),
        "worst_member": worst_member(assessment),
    }


@require_safe
@public_read
def trial(request: HttpRequest, pk: int) -> HttpResponse:
    """The form and its answer, which the bridge's page loads."""
    if not limit("trip")().allow_request(request, None):
        return HttpResponse(status=429)
    record = bridge_records([get_object_or_404(Bridge.objects.only("pk"), pk=pk).pk])[pk]
    form = TrialForm(request.GET, record)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        try:
            context |= _result(form.trip(), record)
        except InputError as error:
            form.add_error(None, explain(error))
    return render(request, "permits/trial.html", context)
