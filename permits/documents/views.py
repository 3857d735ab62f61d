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
from inventory.errors import explain
from permits import selectors
from permits.documents.forms import SpotForm
from permits.documents.presentation import files, justification
from permits.documents.presentation.verification import public_face
from permits.documents.selectors import is_permit_number, standings_for_plate
from permits.documents.services import SigningError
from permits.models import Evaluation, Permit
from permits.validity.standing import Validity

_MOST_PERMITS_SHOWN = 50


def pdf_response(content: bytes, name: str) -> HttpResponse:
    disposition = content_disposition_header(False, name) or ""
    return HttpResponse(content, content_type="application/pdf", headers={"Content-Disposition": disposition})


@require_safe
@never_cache
@party_required
def permit_pdf(request: SignedInRequest, number: str) -> HttpResponse:
    permit = get_object_or_404(Permit.objects.visible_to(request.user), number=number)
    try:
        return pdf_response(files.permit_pdf(permit), f"AET-{permit.number}.pdf")
    except SigningError as error:
        return render(request, "documents/unsigned.html", {"permit": permit, "problem": explain(error)}, status=503)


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
    return pdf_response(files.justification_pdf(evaluation), f"{_('justification')}-{evaluation.request_id}-{pk}.pdf")


@require_safe
@never_cache
def verify_form(request: HttpRequest) -> HttpResponse:
    """For a code copied from paper."""
    code = request.GET.get("code", "").strip()
    bare_code = code.rstrip("/").rpartition("/")[2]  # the whole address may have been typed
    if permit := selectors.permit_by_code(bare_code):
        return redirect("verify", permit.code)
    return _ask_for_the_code(request, code)


def _ask_for_the_code(request: HttpRequest, typed: str, status: int = 200) -> HttpResponse:
    context = {"code": typed[:100], "is_number": is_permit_number(typed[:100])}
    return render(request, "documents/verify_form.html", context, status=status)


@require_safe
@never_cache
def verify(request: HttpRequest, code: str) -> HttpResponse:
    permit = selectors.permit_by_code(code)
    if permit is None or permit.decision.evaluation is None:
        return _ask_for_the_code(request, code, status=404)
    form = SpotForm(request.GET, label_suffix="")
    spot = form.spot if form.is_valid() else None
    here_and_now = {"standing": Validity.of(permit).standing(spot), "form": form, "spot": spot}
    context = public_face(permit, permit.decision.evaluation) | here_and_now
    response = render(request, "documents/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


@require_safe
@never_cache
@role_required(Role.INSPECTOR, *STAFF_ROLES)
def plate_lookup(request: SignedInRequest) -> HttpResponse:
    plate = request.GET.get("plate", "").strip()[:20]
    form = SpotForm(request.GET, label_suffix="")
    spot = form.spot if form.is_valid() else None
    context = {"plate": plate, "form": form, "spot": spot, "searched": bool(plate) and form.is_valid()}
    try:
        if context["searched"]:
            context["standings"] = standings_for_plate(plate, spot)[:_MOST_PERMITS_SHOWN]
    except ValidationError as error:
        context["problem"] = error.messages[0]
    return render(request, "documents/plates.html", context)
