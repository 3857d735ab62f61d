from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, party_required, role_required
from accounts.models import STAFF_ROLES, Role
from permits import selectors
from permits.documents.presentation import common, files, justification
from permits.engine.results import reword
from permits.engine.trips import Trip
from permits.models import Evaluation, Permit, PermitStatus

_MOST_PERMITS_FOR_A_PLATE = 50


def _download(content: bytes, name: str) -> HttpResponse:
    disposition = content_disposition_header(False, name) or ""
    return HttpResponse(content, content_type="application/pdf", headers={"Content-Disposition": disposition})


@require_safe
@never_cache
@party_required
def permit_pdf(request: SignedInRequest, number: str) -> HttpResponse:
    permit = get_object_or_404(Permit.objects.visible_to(request.user), number=number)
    return _download(files.permit_pdf(permit), f"AET-{permit.number}.pdf")


@require_safe
@party_required
def justification_page(request: SignedInRequest, pk: int) -> HttpResponse:
    evaluation = get_object_or_404(Evaluation.objects.visible_to(request.user), pk=pk)
    context = {
        "evaluation": evaluation,
        "title": justification.title(evaluation),
        "parts": justification.parts(evaluation),
    }
    return render(request, "documents/justification.html", context)


@require_safe
@never_cache
@party_required
def justification_pdf(request: SignedInRequest, pk: int) -> HttpResponse:
    evaluation = get_object_or_404(Evaluation.objects.visible_to(request.user), pk=pk)
    return _download(files.justification_pdf(evaluation), f"{_('justification')}-{evaluation.request_id}-{pk}.pdf")


@require_safe
@never_cache
def verify_form(request: HttpRequest) -> HttpResponse:
    """For a code copied from paper."""
    code = request.GET.get("code", "").strip()
    if permit := selectors.permit_by_code(code.rstrip("/").rpartition("/")[2]):
        return redirect("verify", permit.code)
    return render(request, "documents/verify_form.html", {"code": code[:100]})


@require_safe
@never_cache
def verify(request: HttpRequest, code: str) -> HttpResponse:
    """Today's status and the permit's face, less what identifies a person."""
    permit = selectors.permit_by_code(code)
    if permit is None or permit.decision.evaluation is None:
        return render(request, "documents/verify_form.html", {"code": code[:100]}, status=404)
    decision, face = permit.decision, permit.decision.face
    result = reword(permit.decision.evaluation.result)
    context = {
        "permit": permit,
        "may_travel": permit.status == PermitStatus.VALID,
        "checked_at": common.moment(timezone.now()),
        "carrier": face["carrier"]["name"],
        "tax_id": common.tax_id_fact(face["carrier"]["tax_id"], public=True),
        "plates": [unit["plate"] for unit in face["units"]],
        "cargo": face["cargo"],
        "kind": common.kind_of_permit(face["kind"], face["escorted"]),
        "vehicle": common.vehicle_blocks(Trip.from_dict(permit.decision.evaluation.inputs)),
        "legs": [common.leg_text(leg) for leg in result["route"]],
        "conditions": common.general_conditions(result, decision),
        "crossings": common.conditioned_crossings(result, decision),
    }
    response = render(request, "documents/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


@require_safe
@never_cache
@role_required(Role.INSPECTOR, *STAFF_ROLES)
def plate_lookup(request: SignedInRequest) -> HttpResponse:
    plate, permits, problem = request.GET.get("plate", "").strip()[:20], [], ""
    try:
        found = selectors.permits_for_plate(plate) if plate else Permit.objects.none()
        # What the inspector needs to know first is whether any of them is valid today.
        permits = sorted(found, key=lambda permit: permit.status != PermitStatus.VALID)[:_MOST_PERMITS_FOR_A_PLATE]
    except ValidationError as error:
        problem = error.messages[0]
    any_valid = bool(permits) and permits[0].status == PermitStatus.VALID
    context = {"plate": plate, "permits": permits, "problem": problem, "any_valid": any_valid}
    return render(request, "documents/plates.html", context)
