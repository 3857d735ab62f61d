"""A request's pages, as its carrier uses them."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, carrier_required, party_required
from accounts.audit import trail_of
from accounts.throttling import limited
from analysis import InputError
from inventory.errors import explain
from inventory.network.places import AmbiguousPlaceError
from permits.engine import Inputs
from permits.gathering import decide_with_pauses
from permits.models import Evaluation, FleetVehicle, Permit, PermitRequest, PermitStatus, Stage, Status
from permits.office.forms.requests import (
    AttachmentForm,
    RequestForm,
    SpareForm,
    checked_vehicle,
    initial_for_draft,
    initial_for_link,
)
from permits.office.selectors.answers import permit_answer, preview_answer, request_answer
from permits.office.selectors.documents import required_documents
from permits.office.selectors.filters import RequestFilter
from permits.office.selectors.requests import listed_for, offered_remedies, progress_of
from permits.office.selectors.staff_terms import inherited_terms
from permits.office.selectors.succession import is_renewable, renewals_of, replaced_by_issuing
from permits.office.selectors.tariffs import previewed_fee
from permits.office.selectors.trips import asked_trip_of, inputs_to_preview
from permits.office.services import drafts, remedies, reviewing
from permits.office.services.files import ACCEPTED
from permits.office.views import planned
from permits.office.views.audit_details import details_of
from permits.office.views.refusals import on_form
from permits.office.views.results import result_context, vehicle_context
from permits.routing.presentation.links import trip_url
from permits.selectors import current_policy, permit_of
from permits.validity.standing import Standing, Validity
from permits.wording.answers import PlainAnswer
from permits.wording.summaries import address


def visible_request(request: SignedInRequest, pk: int) -> PermitRequest:
    return get_object_or_404(PermitRequest.objects.visible_to(request.user).select_related("carrier"), pk=pk)


@login_required
def home(request: SignedInRequest) -> HttpResponse:
    """Where each role's day starts."""
    user = request.user
    if user.is_agency_staff:
        return redirect("review-queue")
    if user.is_inspector:
        return redirect("plate-lookup")
    if user.is_road_owner:
        return redirect("consultation-list")
    if user.is_carrier:
        return redirect("request-list")
    return redirect("map")


@party_required
@require_safe
def request_list(request: SignedInRequest) -> HttpResponse:
    found = RequestFilter(request.GET, listed_for(request.user))
    page = Paginator(found.qs, 25).get_page(request.GET.get("page"))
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
    initial = initial_for_draft(draft) if draft else initial_for_link(request.GET.dict(), fleet)
    form = RequestForm(fleet, draft, request.POST or None, initial=initial)
    context = {"form": form, "draft": draft, **_succession_context(draft)}
    context["trip_url"] = trip_url(asked_trip_of(draft)) if draft and draft.route else reverse("trip")
    if not draft and initial["vehicle"] is None and checked_vehicle(request.GET.dict()):
        if "save_vehicle" in request.POST:
            return redirect(planned.put_aside(request))
        context["vehicle_is_unsaved"] = True
    if form.is_valid():
        with on_form(form):
            try:
                return redirect(drafts.save_draft(by=request.user, request=draft, **form.draft_values()))
            except AmbiguousPlaceError as error:
                context["choices"] = form.place_choices(error)
                raise
    return render(request, "office/request_form.html", context)


def case_context(case: PermitRequest, *, for_review: bool = False) -> dict[str, Any]:
    """What the carrier's page and the review page both show."""
    permit = permit_of(case)
    suspended = permit if permit and permit.state == PermitStatus.SUSPENDED else None
    in_doubt = permit if for_review and permit and permit.is_live and permit.in_doubt else None
    # A network's map follows the records, so its latest check is the one to show.
    rechecked = suspended or in_doubt or (permit if case.area else None)
    evaluation = rechecked.last_check if rechecked else case.evaluation
    context: dict[str, Any] = {
        "case": case,
        "permit": permit,
        "evaluation": evaluation,
        "trail": [(entry, details_of(entry)) for entry in trail_of(case)],
        **_succession_context(case),
        "in_doubt": in_doubt,
        "consultations": list(case.consultations.exclude(stage=Stage.CLOSED).select_related("owner")),
        **_documents_context(case, evaluation),
        "spare_rows": _spare_rows(case, permit),
        **vehicle_context(case.spec),
    }
    if permit:
        context["standing"] = Validity.of(permit).standing()
        context["renewal"] = renewals_of(permit).first()
        context["may_renew"] = is_renewable(permit)
    if evaluation:
        context |= result_context(Inputs.from_dict(evaluation.inputs), evaluation.result)
    if permit and evaluation and not rechecked:
        # They were given, as the list of consultations shows.
        findings = context["result"]["findings"]
        findings[:] = [item for item in findings if (item["check"], item["code"]) != ("consent", "needed")]
    context["answer"] = _answer(case, context.get("standing"), context.get("result"))
    if in_doubt:
        # What was overridden when the permit was issued is not why it is in doubt.
        causes = reviewing.open_objections(in_doubt.last_check, in_doubt)
        addresses = {bridge["code"]: f"{address(bridge)}. " for bridge in context["ranked"]}
        context["failures"] = [addresses.get(cause.bridge, "") + cause.finding.message for cause in causes]
    return context


def _answer(case: PermitRequest, standing: Standing | None, result: dict[str, Any] | None) -> PlainAnswer:
    if standing is None:
        return request_answer(case, result, offered_remedies(case))
    has_limits = bool(standing.validity.exclusions)
    return permit_answer(standing.permit, standing.answer, standing.causes, has_limits=has_limits)


def _succession_context(case: PermitRequest | None) -> dict[str, Any]:
    """The permits that an undecided request replaces or renews, and the terms that it takes from them."""
    if case is None or case.status in (Status.ISSUED, Status.WITHDRAWN, Status.NOT_REQUIRED):
        return {}
    return {"replaced": replaced_by_issuing(case), "renewed": case.renews, "inherited": inherited_terms(case)}


def _documents_context(case: PermitRequest, evaluation: Evaluation | None) -> dict[str, Any]:
    documents = required_documents(case, evaluation)
    required_names = [document.name for document in documents]
    return {
        "documents": documents,
        "missing_documents": [document for document in documents if document.is_missing],
        "other_attachments": case.attachments.exclude(document__in=required_names),
        "attachment_form": AttachmentForm(),
        "accepted_files": ACCEPTED,
    }


def _spare_rows(case: PermitRequest, permit: Permit | None) -> list[tuple[int, dict[str, Any]]]:
    """The towed units with their positions, where any has spares or may be given them."""
    towed = list(enumerate(case.units, 1))[1:]
    may_add = permit is not None and permit.is_live and current_policy().office.spare_plates > 0
    return towed if may_add or any(unit.get("spares") for _position, unit in towed) else []


@party_required
@require_safe
def request_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    context = {**case_context(case), "remedies": offered_remedies(case), "progress": progress_of(case)}
    if request.user.is_carrier and context["permit"] and context["permit"].is_live:
        context["spare_form"] = SpareForm(case.units, auto_id="spare-%s")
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
        decision = decide_with_pauses(inputs_to_preview(case))
        context = result_context(decision.inputs, decision.as_dict())
        context["remedies"] = remedies.remedies_for(decision, request=case)
        context["answer"] = preview_answer(context["result"], context["remedies"])
        context["fee"] = previewed_fee(decision.inputs.trip.policy.fees, context["result"], case.units)
    except InputError as error:
        context = {"problem": explain(error)}
    return render(request, "office/preview.html", {"case": case, **context})
