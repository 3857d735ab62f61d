"""The staff's queue, and the page where a request is decided or a permit amended."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, staff_required
from permits.drawings.envelopes import unit_plots, worst_member
from permits.engine import Inputs, assess_crossing
from permits.models import Evaluation, PermitRequest
from permits.office.forms.review import AssignForm, IssueForm
from permits.office.services import reviewing
from permits.office.services.filters import QueueFilter
from permits.office.services.objections import objections_to
from permits.office.views.refusals import on_form
from permits.office.views.requests import case_context, visible_request
from permits.selectors import progress_of, queue_for

OPEN_BRIDGES = 3


@staff_required
@require_safe
def queue(request: SignedInRequest) -> HttpResponse:
    waiting = queue_for(request.user)
    found = QueueFilter(request.GET, waiting, request=request)
    found.form.fields["status"].choices = [(status.value, status.label) for status in PermitRequest.QUEUED]
    counts = waiting.aggregate(
        all=Count("pk"),
        mine=Count("pk", filter=Q(assignee=request.user)),
        unassigned=Count("pk", filter=Q(assignee=None)),
        engineer=Count("pk", filter=Q(needs_engineer=True)),
    )
    page = Paginator(found.qs.select_related("carrier", "assignee"), 50).get_page(request.GET.get("page"))
    return render(request, "office/queue.html", {"form": found.form, "page": page, "counts": counts})


@staff_required
def review(request: SignedInRequest, pk: int) -> HttpResponse:
    case = visible_request(request, pk)
    context = case_context(case)
    permit = context["permit"] if context["permit"] and context["permit"].is_live else None
    evaluation = permit.last_check if permit else case.evaluation
    # The form says which permit it amends, so that a second click on "Issue" is not taken for an amendment.
    deciding = evaluation is not None and (permit is not None or case.is_queued)
    if request.method == "POST" and not (deciding and request.POST.get("amends", "") == str(permit or "")):
        messages.error(request, _("Nothing was saved: this request is not waiting for a decision."))
        return redirect("review-detail", pk)
    if evaluation and deciding:
        earlier = permit.decision.overrides if permit else ()
        objections = [objection for objection in objections_to(evaluation) if not objection.met_by(earlier)]
        form = IssueForm(objections, [bridge["code"] for bridge in context["ranked"]], request.POST or None)
        form.initial["evaluation"], form.fields["reason"].required = evaluation.pk, permit is not None
        if form.is_valid():
            with on_form(form):
                if permit:
                    reviewing.amend(by=request.user, permit=permit, **form.terms())
                else:
                    reviewing.issue(by=request.user, request=case, **form.terms())
                messages.success(request, _("The decision was recorded, and the carrier is being told."))
                return redirect("review-detail", pk)
        context |= _deciding(request, form, context["ranked"])
    context |= {"assign_form": AssignForm(initial={"assignee": case.assignee_id}), "progress": progress_of(case)}
    return render(request, "office/review.html", context | {"open_bridges": OPEN_BRIDGES})


def _deciding(request: SignedInRequest, form: IssueForm, bridges: list[dict[str, Any]]) -> dict[str, Any]:
    final = [objection for objection in form.objections if objection.final]
    needs_engineer = not request.user.is_engineer and any(objection.needs_engineer for objection in form.objections)
    if final or needs_engineer:
        return {"final": final, "needs_engineer": needs_engineer}
    # A bridge that is crossed twice gets its fields once.
    for code, bridge in {bridge["code"]: bridge for bridge in reversed(bridges)}.items():
        bridge["fields"] = form.fields_of(code)
    return {"form": form}


@staff_required
@require_safe
def envelopes(request: SignedInRequest, pk: int, index: int) -> HttpResponse:
    """Drawn from the evaluation's frozen records, when the reviewer opens the bridge."""
    inputs = Inputs.from_dict(get_object_or_404(Evaluation.objects.visible_to(request.user), pk=pk).inputs)
    if index >= len(inputs.scan.crossings):
        raise Http404
    assessment = assess_crossing(inputs.trip, inputs.scan.crossings[index], inputs.rulings)
    return render(
        request, "office/envelopes.html", {"units": unit_plots(assessment), "worst": worst_member(assessment)}
    )
