"""The staff's queue, and the page where a request is decided or a permit amended."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, staff_required
from permits.drawings.envelopes import unit_plots, worst_member
from permits.engine import Inputs, assess_crossing
from permits.models import Evaluation, PermitRequest, Stage
from permits.office.forms.review import AssignForm, IssueForm
from permits.office.selectors.documents import missing_documents
from permits.office.selectors.filters import QueueFilter
from permits.office.selectors.requests import (
    evaluation_to_review,
    live_permit_of,
    permits_in_doubt,
    progress_of,
    queue_counts,
    queue_for,
)
from permits.office.selectors.succession import followers_of
from permits.office.services import reviewing
from permits.office.services.consents import Consents
from permits.office.views.refusals import on_form
from permits.office.views.requests import case_context, visible_request
from permits.office.views.unused_rulings import explain_unused_rulings
from permits.validity.causes import Cause, messages_of

OPEN_BRIDGES = 3
_REASONS_LISTED = 3


@staff_required
@require_safe
def queue(request: SignedInRequest) -> HttpResponse:
    found = QueueFilter(request.GET, queue_for(request.user), request=request)
    found.form.fields["status"].choices = [(status.value, status.label) for status in PermitRequest.QUEUED]
    page = Paginator(found.qs.select_related("carrier", "assignee"), 50).get_page(request.GET.get("page"))
    counts = queue_counts(request.user) | {"in_doubt": permits_in_doubt(request.user).count()}
    return render(request, "office/queue.html", {"form": found.form, "page": page, "counts": counts})


@staff_required
@require_safe
def in_doubt(request: SignedInRequest) -> HttpResponse:
    permits = permits_in_doubt(request.user).select_related("carrier", "request", "decision", "last_check")
    page = Paginator(permits, 25).get_page(request.GET.get("page"))
    rows = []
    for permit in page:
        objections = reviewing.open_objections(permit.last_check, permit)[:_REASONS_LISTED]
        rows.append((permit, messages_of(Cause(item.finding, item.place) for item in objections)))
    return render(request, "office/corrected.html", {"page": page, "rows": rows})


@staff_required
def review(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    permit = live_permit_of(case)
    evaluation = evaluation_to_review(case, permit)
    # The form says which permit it amends, so that a second click on "Issue" is not taken for an amendment.
    amends_this_permit = request.POST.get("amends", "") == str(permit or "")
    if request.method == "POST" and not (evaluation and amends_this_permit):
        messages.error(request, _("Nothing was saved: this request is not waiting for a decision."))
        return redirect("review-detail", pk)

    context = case_context(case, for_review=True)
    if evaluation:
        consents = Consents.of(case, evaluation)
        by_owners = consents.overrides
        objections = [item for item in reviewing.open_objections(evaluation, permit) if not item.met_by(by_owners)]
        context["may_ask_owners"] = _may_ask_owners(consents)
        codes = [bridge["code"] for bridge in context["ranked"]]
        missing = missing_documents(case, evaluation)
        form = IssueForm(
            objections,
            codes,
            request.POST or None,
            missing=missing,
            earlier=reviewing.terms_to_review(case, permit, evaluation),
            is_engineer=request.user.is_engineer,
            initial={"evaluation": evaluation.pk},
        )
        form.fields["reason"].required = permit is not None
        if form.is_valid():
            with on_form(form):
                if permit:
                    reviewing.amend(by=request.user, permit=permit, **form.terms())
                else:
                    reviewing.issue(by=request.user, request=case, **form.terms())
                messages.success(request, _("The decision was recorded, and the carrier is being told."))
                return redirect("review-detail", pk)
        context |= _form_context(request, form, context["ranked"])
    context["assign_form"] = AssignForm(initial={"assignee": case.assignee_id, "was": case.assignee_id})
    context["followers"] = followers_of(permit) if permit else []
    explain_unused_rulings(context.get("ranked", []))
    context["progress"] = progress_of(case)
    context["open_bridges"] = OPEN_BRIDGES
    return render(request, "office/review.html", context)


def _may_ask_owners(consents: Consents) -> bool:
    """Whether any owner that is awaited has no deadline running."""
    latest = map(consents.latest, consents.awaited)
    return any(item is None or item.stage != Stage.WAITING or item.is_overdue for item in latest)


def _form_context(request: SignedInRequest, form: IssueForm, bridges: list[dict[str, Any]]) -> dict[str, Any]:
    """The form, with each bridge given its fields; or else why this reviewer cannot issue the permit."""
    final = [objection for objection in form.objections if objection.final]
    owners = list(dict.fromkeys(objection.owner for objection in form.objections if objection.owner))
    if owners:
        return {"final": final, "awaited_owners": owners}
    needs_engineer = reviewing.lacks_authority(request.user, form.objections)
    awaited = [] if request.user.is_engineer else form.missing
    if final or needs_engineer or awaited:
        return {"final": final, "needs_engineer": needs_engineer, "awaited": awaited}
    # A bridge that is crossed twice gets its fields once.
    seen_codes = set()
    for bridge in bridges:
        if bridge["code"] not in seen_codes:
            bridge["fields"] = form.fields_of(bridge["code"])
            seen_codes.add(bridge["code"])
    return {"form": form}


@staff_required
@require_safe
def envelopes(request: SignedInRequest, pk: int, index: int) -> HttpResponse:
    """Drawn from the evaluation's frozen records, when the reviewer opens the bridge."""
    evaluation = get_object_or_404(Evaluation.objects.visible_to(request.user), pk=pk)
    inputs = Inputs.from_dict(evaluation.inputs)
    if index >= len(inputs.scan.crossings):
        raise Http404
    assessment = assess_crossing(inputs.trip, inputs.scan.crossings[index], inputs.rulings)
    return render(
        request, "office/envelopes.html", {"units": unit_plots(assessment), "worst": worst_member(assessment)}
    )
