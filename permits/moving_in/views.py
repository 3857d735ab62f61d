"""The permits issued elsewhere, their import, and the staff's form for a carrier's request."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, party_required, staff_required
from accounts.models import Carrier
from accounts.throttling import limited
from analysis import InputError
from permits.models import FleetVehicle, ImportedPermit
from permits.models.issued import agency_today
from permits.moving_in import services
from permits.moving_in.forms import CarrierForm, FilingForm
from permits.office.forms.requests import TextForm
from permits.office.forms.vehicle import FleetImportForm
from permits.office.selectors.filters import ImportedFilter
from permits.office.selectors.succession import renewals_of
from permits.office.services import filing
from permits.office.views.refusals import as_message, cleaned, on_form
from permits.validity.imported import standing_of, status_of

_PAGE_ROWS = 100


@party_required
@require_safe
def permit_list(request: SignedInRequest) -> HttpResponse:
    found = ImportedFilter(request.GET, ImportedPermit.objects.visible_to(request.user).prefetch_related("renewals"))
    page = Paginator(found.qs, _PAGE_ROWS).get_page(request.GET.get("page"))
    today = agency_today()
    rows = [(permit, status_of(permit, today), next(iter(permit.renewals.all()), None)) for permit in page]
    return render(request, "moving_in/list.html", {"form": found.form, "page": page, "rows": rows})


@party_required
@require_safe
def permit_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    permit = get_object_or_404(ImportedPermit.objects.visible_to(request.user), pk=pk)
    context = {"permit": permit, "standing": standing_of(permit), "renewal": renewals_of(permit).first()}
    return render(request, "moving_in/detail.html", context)


@staff_required
@require_POST
def revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    permit = get_object_or_404(ImportedPermit, pk=pk)
    with as_message(request):
        services.revoke(by=request.user, permit=permit, reason=cleaned(TextForm(request.POST))["text"])
    return redirect("imported-detail", pk)


@staff_required
def upload(request: SignedInRequest) -> HttpResponse:
    form = FleetImportForm(request.POST, request.FILES) if request.method == "POST" else FleetImportForm()
    report = None
    if form.is_valid():
        with on_form(form, "file"):
            report = services.import_upload(by=request.user, **form.cleaned_data)
    return render(request, "moving_in/upload.html", {"form": form, "report": report})


@staff_required
@limited("submit")
def file_request(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    """First the carrier is named, unless `pk` gives the permit issued elsewhere that the request renews."""
    renewed = None if pk is None else get_object_or_404(ImportedPermit, pk=pk)
    carrier_form = CarrierForm({"tax_id": renewed.tax_id} if renewed else request.GET or None)
    if not carrier_form.is_valid():
        return render(request, "moving_in/choose_carrier.html", {"form": carrier_form})
    tax_id = carrier_form.cleaned_data["tax_id"]
    fleet = list(FleetVehicle.objects.filter(carrier__tax_id=tax_id))
    form = FilingForm(fleet, request.POST or None, initial=_initial(renewed, fleet))
    if form.is_valid():
        with on_form(form):
            filed = filing.file_for_carrier(
                by=request.user, tax_id=tax_id, renews_imported=renewed, **form.draft_values()
            )
            messages.success(request, _("The request was filed in your name, for the carrier."))
            return redirect(filed)
    carrier = Carrier.objects.filter(tax_id=tax_id).first()
    context = {"form": form, "carrier": carrier, "tax_id": Carrier(tax_id=tax_id).formatted_tax_id, "imported": renewed}
    return render(request, "moving_in/filing.html", context)


def _initial(renewed: ImportedPermit | None, fleet: list[FleetVehicle]) -> dict[str, Any]:
    if renewed is None:
        return {"starts_on": agency_today()}
    try:
        vehicle: dict[str, Any] = {"vehicle": filing.vehicle_of(renewed, fleet).pk}
    except InputError:
        vehicle = {"plates": " + ".join(renewed.plates)}
    return vehicle | {
        "carrier_name": renewed.carrier_name,
        "route": renewed.route.replace(";", "\n"),
        "starts_on": filing.first_day_after(renewed),
    }
