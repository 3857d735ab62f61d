"""The documents as pages and PDFs, their public verification, and the look-up by plate."""

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, party_required, role_required
from accounts.models import STAFF_ROLES, Role
from permits import selectors
from permits.documents.presentation import files, justification
from permits.documents.presentation.verification import public_face
from permits.documents.selectors import permits_to_inspect
from permits.models import Evaluation, Permit, PermitStatus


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
    bare_code = code.rstrip("/").rpartition("/")[2]  # the whole address may have been typed
    if permit := selectors.permit_by_code(bare_code):
        return redirect("verify", permit.code)
    return render(request, "documents/verify_form.html", {"code": code[:100]})


@require_safe
@never_cache
def verify(request: HttpRequest, code: str) -> HttpResponse:
    permit = selectors.permit_by_code(code)
    if permit is None or permit.decision.evaluation is None:
        return render(request, "documents/verify_form.html", {"code": code[:100]}, status=404)
    context = public_face(permit, permit.decision.evaluation)
    response = render(request, "documents/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


@require_safe
@never_cache
@role_required(Role.INSPECTOR, *STAFF_ROLES)
def plate_lookup(request: SignedInRequest) -> HttpResponse:
    plate = request.GET.get("plate", "").strip()[:20]
    permits = []
    problem = ""
    try:
        if plate:
            permits = permits_to_inspect(plate)
    except ValidationError as error:
        problem = error.messages[0]
    any_valid = bool(permits) and permits[0].status == PermitStatus.VALID
    context = {"plate": plate, "permits": permits, "problem": problem, "any_valid": any_valid}
    return render(request, "documents/plates.html", context)
