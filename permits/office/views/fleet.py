from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, carrier_required
from analysis import InputError
from permits.drawings.truck import side_view
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.engine.vehicles.plausibility import check_figures
from permits.models import FleetVehicle
from permits.office.forms.vehicle import FleetImportForm, VehicleForm, initial_of, reshaped
from permits.office.selectors.fleet import search_fleet
from permits.office.selectors.limits import limits_of, overloaded_axles
from permits.office.services import fleet, fleet_files
from permits.office.views import planned
from permits.office.views.refusals import on_form
from permits.wording.vehicle_words import explain_vehicle


def _card(spec: VehicleSpec, **more: Any) -> dict[str, Any]:
    return {"spec": spec, "drawing": side_view(spec, labelled=False), **more}


@carrier_required
@require_safe
def vehicle_list(request: SignedInRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:100]
    page = Paginator(search_fleet(request.user, text), 24).get_page(request.GET.get("page"))
    cards = [_card(parse_vehicle(vehicle.spec), vehicle=vehicle) for vehicle in page]
    return render(request, "office/fleet.html", {"page": page, "cards": cards, "text": text})


@carrier_required
def vehicle_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    vehicle = None if pk is None else get_object_or_404(FleetVehicle.objects.visible_to(request.user), pk=pk)
    if change := request.POST.get("change"):
        form = VehicleForm(initial=reshaped(request.POST.dict(), change))
    elif request.method == "POST":
        form = VehicleForm(request.POST)
    elif vehicle:
        form = VehicleForm(initial=initial_of(parse_vehicle(vehicle.spec), vehicle.name, vehicle.units))
    elif model := _model_asked_for(request):
        form = VehicleForm(initial=initial_of(model, model.name))
    else:
        cards = [_card(spec, key=key) for key, spec in catalogue().items()]
        return render(request, "office/catalogue.html", {"cards": cards})
    if form.is_valid():
        with on_form(form):
            name = form.cleaned_data["name"]
            saved = fleet.save_vehicle(
                by=request.user, vehicle=vehicle, name=name, spec=form.spec(), units=form.unit_list()
            )
            messages.success(request, _("The vehicle was saved."))
            return redirect("fleet" if vehicle else planned.next_page(request, saved))
    shown_values = form.data if form.is_bound else form.initial
    context = {"form": form, "vehicle": vehicle, **_figures(VehicleForm(shown_values))}
    return render(request, "office/vehicle.html", context)


def _model_asked_for(request: SignedInRequest) -> VehicleSpec | None:
    key = request.GET.get("model", "")
    return planned.vehicle_put_aside(request) if key == "checked" else catalogue().get(key)


def _figures(form: VehicleForm) -> dict[str, Any]:
    """The vehicle's drawing and limits, or else the problems that keep it from being drawn."""
    if problems := form.shape_errors():
        return {"problems": problems}
    try:
        spec = parse_vehicle(form.spec())
        check_figures(spec)
    except InputError as error:
        return {"problems": [explain_vehicle(error)]}
    limits = limits_of(spec)
    return {"limits": limits, "drawing": side_view(spec, overloaded_axles(limits))}


@carrier_required
@require_POST
def vehicle_preview(request: SignedInRequest) -> HttpResponse:
    return render(request, "office/vehicle_figures.html", _figures(VehicleForm(request.POST)))


@carrier_required
@require_POST
def vehicle_delete(request: SignedInRequest, pk: int) -> HttpResponse:
    vehicle = get_object_or_404(FleetVehicle.objects.visible_to(request.user), pk=pk)
    fleet.delete_vehicle(by=request.user, vehicle=vehicle)
    messages.success(request, _("The vehicle was removed. Its requests and permits stay as they are."))
    return redirect("fleet")


@carrier_required
def fleet_import(request: SignedInRequest) -> HttpResponse:
    form = FleetImportForm(request.POST, request.FILES) if request.method == "POST" else FleetImportForm()
    report = None
    if form.is_valid():
        with on_form(form, "file"):
            report = fleet_files.import_fleet(by=request.user, **form.cleaned_data)
    return render(request, "office/fleet_import.html", {"form": form, "report": report, "models": catalogue()})


@carrier_required
@require_safe
def fleet_export(request: SignedInRequest) -> HttpResponse:
    content = fleet_files.export_fleet(FleetVehicle.objects.visible_to(request.user))
    headers = {"Content-Disposition": 'attachment; filename="fleet.csv"'}
    return HttpResponse(content, content_type="text/csv; charset=utf-8", headers=headers)
