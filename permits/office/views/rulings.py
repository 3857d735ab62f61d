from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, engineer_required, staff_required
from inventory.models import Bridge
from permits.engine.vehicles import catalogue
from permits.models import PermitRequest, RulingRecord
from permits.office.forms.requests import TextForm
from permits.office.forms.rulings import RulingForm, initial_for_request, initial_for_vehicle
from permits.office.services import files, rulings
from permits.office.views.refusals import as_message, cleaned, on_form


def _linked_request(request: SignedInRequest) -> PermitRequest | None:
    """The request for a permit whose review led here, if the link names one."""
    number = request.GET.get("request", "")
    if not (number.isascii() and number.isdigit()):
        return None
    return PermitRequest.objects.visible_to(request.user).filter(pk=number[:15]).first()


@engineer_required
def ruling_new(request: SignedInRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    case = _linked_request(request)
    model = catalogue().get(request.GET.get("model", ""))
    if case:
        initial = initial_for_request(case, bridge)
    elif model:
        initial = initial_for_vehicle(model)
    else:
        initial = {}
    form = RulingForm(request.POST or None, request.FILES or None, initial=initial)
    if form.is_valid():
        with on_form(form):
            rulings.record(by=request.user, bridge=bridge, **form.terms())
            messages.success(request, _("The ruling was recorded. Waiting requests are being evaluated again."))
            return redirect("review-detail", case.pk) if case else redirect("ruling-list")
    return render(
        request, "office/ruling_form.html", {"form": form, "bridge": bridge, "case": case, "models": catalogue()}
    )


@staff_required
@require_safe
def ruling_list(request: SignedInRequest) -> HttpResponse:
    page = Paginator(RulingRecord.objects.select_related("bridge"), 50).get_page(request.GET.get("page"))
    return render(request, "office/rulings.html", {"page": page})


@staff_required
@require_safe
def ruling_document(request: SignedInRequest, pk: int) -> HttpResponseBase:
    return files.download(get_object_or_404(RulingRecord, pk=pk))


@engineer_required
@require_POST
def ruling_withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    ruling = get_object_or_404(RulingRecord, pk=pk)
    with as_message(request):
        rulings.withdraw(by=request.user, ruling=ruling, reason=cleaned(TextForm(request.POST))["text"])
        messages.success(request, _("The ruling was withdrawn. Permits that leaned on it are being checked again."))
    return redirect("ruling-list")
