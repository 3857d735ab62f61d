"""A request's pages, as its carrier uses them."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, carrier_required, party_required
from accounts.audit import trail_of
from accounts.throttling import limited
from analysis import InputError
from inventory.errors import explain
from permits.engine import Inputs, decide
from permits.models import FleetVehicle, PermitRequest, Status
from permits.models.issued import agency_today
from permits.office.forms.requests import AttachmentForm, RequestForm
from permits.office.services import drafts, gathering, remedies
from permits.office.services.filters import RequestFilter
from permits.office.services.objections import objections_to
from permits.office.views import planned
from permits.office.views.refusals import on_form
from permits.office.views.results import result_context, vehicle_context
from permits.selectors import permit_of, progress_of
from permits.wording.summaries import address


def visible_request(request: SignedInRequest, pk: int) -> PermitRequest:
    return get_object_or_404(PermitRequest.objects.visible_to(request.user).select_related("carrier"), pk=pk)


@login_required
def home(request: SignedInRequest) -> HttpResponse:
    """Where each role's day starts."""
    user = request.user
    return redirect(
        "review-queue"
        if user.is_agency_staff
        else "plate-lookup"
        if user.is_inspector
        else "request-list"
        if user.is_carrier
        else "map"
    )


@party_required
@require_safe
def request_list(request: SignedInRequest) -> HttpResponse:
    cases = PermitRequest.objects.visible_to(request.user)
    found = RequestFilter(request.GET, cases if request.user.is_carrier else cases.exclude(status=Status.DRAFT))
    page = Paginator(found.qs.select_related("carrier").prefetch_related("permits"), 25).get_page(
        request.GET.get("page")
    )
    context = {"form": found.form, "page": page, "has_fleet": FleetVehicle.objects.visible_to(request.user).exists()}
    return render(request, "office/requests.html", context)


@carrier_required
@limited("preview")
def request_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    draft = None if pk is None else visible_request(request, pk)
    if draft and draft.status != Status.DRAFT:
        return redirect(draft)
    fleet = list(FleetVehicle.objects.visible_to(request.user))
    if not draft and not fleet:
        messages.info(request, _("First save the vehicle that will travel."))
        return redirect(planned.put_aside(request))
    initial: dict[str, Any] = dict(vars(draft)) if draft else {"starts_on": agency_today(), **request.GET.dict()}
    initial["route"] = initial.get("route", "").replace(";", "\n")
    if not draft:
        # Never another vehicle than the one that was checked: it would get another answer.
        only = str(fleet[0].pk) if len(fleet) == 1 else ""
        initial["vehicle"] = planned.fleet_vehicle(initial.get("vehicle", only), fleet)
    form = RequestForm(fleet, draft, request.POST or None, initial=initial)
    if form.is_valid():
        values = dict(form.cleaned_data)
        if (
            draft
            and draft.origin
            and "route" not in _typed(form, draft)
            and {"origin", "destination"} & _typed(form, draft)
        ):
            # New ends with the old route untouched: the route is to be found again.
            values["route"] = ""
        with on_form(form):
            return redirect(drafts.save_draft(by=request.user, request=draft, **values))
    return render(request, "office/request_form.html", {"form": form, "draft": draft})


def _typed(form: RequestForm, draft: PermitRequest) -> set[str]:
    values = form.cleaned_data | {"route": ";".join(form.cleaned_data["route"].splitlines())}
    return {field for field in ("route", "origin", "destination") if values[field] != getattr(draft, field)}


def case_context(case: PermitRequest) -> dict[str, Any]:
    """What the carrier's page and the review page both show."""
    permit = permit_of(case)
    evaluation = permit.last_check if permit and permit.state == "suspended" else case.evaluation
    context: dict[str, Any] = {
        "case": case,
        "permit": permit,
        "evaluation": evaluation,
        "trail": trail_of(case),
        "attachment_form": AttachmentForm(),
        **vehicle_context(case.spec),
        **(result_context(Inputs.from_dict(evaluation.inputs), evaluation.result) if evaluation else {}),
    }
    if permit and permit.state == "suspended" and evaluation:
        # What was overridden when the permit was issued is not why it is suspended.
        causes = (one for one in objections_to(evaluation) if not one.met_by(permit.decision.overrides))
        places = {bridge["code"]: f"{address(bridge)}. " for bridge in context["ranked"]}
        context["failures"] = [places.get(cause.bridge, "") + cause.finding.message for cause in causes]
    return context


@party_required
@require_safe
def request_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    context = {**case_context(case), "remedies": remedies.offered(case), "progress": progress_of(case)}
    return render(request, "office/request.html", context)


@party_required
@require_safe
def request_progress(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    if progress := progress_of(case):
        return render(request, "office/progress.html", {"case": case, "progress": progress})
    return HttpResponse(status=204, headers={"HX-Refresh": "true"})


@carrier_required
@require_POST
@limited("preview")
def request_preview(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    try:
        decision = decide(gathering.inputs_for(case))
        context = result_context(decision.inputs, decision.as_dict()) | {"remedies": remedies.remedies_for(decision)}
    except InputError as error:
        context = {"problem": explain(error)}
    return render(request, "office/preview.html", {"case": case, **context})
