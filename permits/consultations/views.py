from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, carrier_required, owner_required, role_required, staff_required
from accounts.models import OWNER_ROLES, STAFF_ROLES
from inventory.maps.owners import owner_layer
from inventory.models import Approval
from inventory.network.legs import joined, parse_route
from inventory.network.snapshot import current
from inventory.selectors import bridge_records
from permits.consultations import forms, selectors
from permits.consultations.services import answering
from permits.models import Consultation, Stage
from permits.models.issued import agency_today
from permits.office.views.refusals import as_message, on_form
from permits.office.views.requests import visible_request
from permits.office.views.results import vehicle_context
from permits.routing.presentation.downloads import lines

owner_or_staff_required = role_required(*OWNER_ROLES, *STAFF_ROLES)


@owner_or_staff_required
@require_safe
def consultation_list(request: SignedInRequest) -> HttpResponse:
    found = forms.ConsultationFilter(request.GET, selectors.consultations_for(request.user))
    page = Paginator(found.qs, 25).get_page(request.GET.get("page"))
    return render(request, "consultations/list.html", {"form": found.form, "page": page})


@owner_or_staff_required
def consultation_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    consultation = get_object_or_404(selectors.consultations_for(request.user), pk=pk)
    sent = request.POST.get("act", "")

    def options(act: str) -> dict[str, Any]:
        data = request.POST if sent == act else None
        return {"data": data, "auto_id": f"{act}-%s", "is_recorded": not request.user.is_road_owner}

    acts: dict[str, tuple[Form, Callable[..., object]]] = {
        "answer": (forms.AnswerForm(**options("answer")), answering.answer),
        "withdraw": (forms.WithdrawalForm(**options("withdraw")), answering.withdraw_consent),
        "lift": (forms.LiftForm(consultation.standing_conditions, **options("lift")), answering.lift_condition),
    }
    form, service = acts.get(sent, (None, None))
    if form and service and form.is_valid():
        with on_form(form):
            service(by=request.user, consultation=consultation, **form.cleaned_data)
            messages.success(request, _("It is recorded, and the carrier is being told."))
            return redirect(consultation)

    context = {
        "forms": {act: shown for act, (shown, _service) in acts.items()},
        "refused_form": form,
        **_asked(consultation),
        **_rights(request, consultation),
    }
    return render(request, "consultations/detail.html", context)


def _asked(consultation: Consultation) -> dict[str, Any]:
    drawn = {"type": "MultiLineString", "coordinates": lines(parse_route(consultation.stretches))}
    return {
        "consultation": consultation,
        "case": consultation.request,
        "structures": selectors.structures_asked_about(consultation),
        "earlier": selectors.earlier_conditions(consultation),
        "route_map": {"type": "Feature", "geometry": drawn},
        **vehicle_context(consultation.request.spec),
    }


def _rights(request: SignedInRequest, consultation: Consultation) -> dict[str, bool]:
    speaks = answering.may_speak_for(request.user, consultation)
    may_vouch = not consultation.needs_engineer or request.user.is_owner_engineer or request.user.is_engineer
    return {
        "may_answer": speaks and consultation.stage == Stage.WAITING,
        "may_vouch": may_vouch,
        "may_withdraw": speaks and consultation.stage == Stage.CONSENTED and agency_today() <= consultation.ends_on,
        "may_lift": speaks and may_vouch and bool(consultation.standing_conditions),
    }


@staff_required
@require_POST
def ask_again(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    with as_message(request):
        answering.ask_again(by=request.user, request=case)
        messages.success(request, _("The owners are being asked."))
    return redirect("review-detail", pk)


@carrier_required
@require_POST
def take_other_way(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    case = visible_request(request, pk)
    with as_message(request):
        return redirect(answering.take_other_way(by=request.user, request=case, consultation_id=number))
    return redirect(case)


@owner_required
@require_safe
def own_roads(request: SignedInRequest) -> HttpResponse:
    owner = request.user.owner
    assert owner is not None
    snapshot = current()
    stretches = selectors.stretches_of(snapshot, owner)
    page = Paginator(selectors.bridges_of(snapshot, owner), 50).get_page(request.GET.get("page"))
    records = bridge_records([bridge.pk for bridge in page])
    context = {
        "owner": owner,
        "stretches": joined(owned.leg for owned in stretches),
        "length_km": sum(owned.leg.length_km for owned in stretches),
        "layer": owner_layer(snapshot, owner.name),
        "page": page,
        "bridges": [records[bridge.pk] for bridge in page if bridge.pk in records],
        "approvals": Approval.objects.filter(owner=owner).select_related("owner"),
        "today": agency_today(),
    }
    return render(request, "consultations/own_roads.html", context)
