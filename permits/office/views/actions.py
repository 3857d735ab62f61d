"""The buttons of a request's page. Each calls one service and returns to the request."""

from collections.abc import Callable
from functools import wraps

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, View, carrier_required, party_required, staff_required
from accounts.throttling import limited
from inventory.errors import explain
from permits.models import Attachment, PermitRequest, Status
from permits.office.forms.requests import AttachmentForm, SpareForm, TextForm
from permits.office.forms.review import AssignForm
from permits.office.services import assigning, correspondence, drafts, files, remedies, reviewing, spares
from permits.office.views.refusals import as_message, cleaned
from permits.office.views.requests import visible_request
from permits.selectors import permit_of


def _action(act: Callable[[SignedInRequest, PermitRequest], str | None]) -> View:
    """A view that calls `act` on the request in its address. It returns to that request, or where `act` says."""

    @require_POST
    @wraps(act)
    def view(request: SignedInRequest, pk: int) -> HttpResponse:
        case = visible_request(request, pk)
        url = None
        with as_message(request):
            url = act(request, case)
        own_page = "review-detail" if request.user.is_agency_staff else "request-detail"
        return redirect(url or reverse(own_page, args=[pk]))

    return view


def _text(request: SignedInRequest) -> str:
    return cleaned(TextForm(request.POST))["text"]


@carrier_required
@limited("submit")
@_action
def submit(request: SignedInRequest, case: PermitRequest) -> None:
    # A second click finds it sent, which is what was wanted.
    if case.status == Status.DRAFT:
        drafts.submit(by=request.user, request=case)


@carrier_required
@_action
def delete(request: SignedInRequest, case: PermitRequest) -> str:
    drafts.delete_draft(by=request.user, request=case)
    messages.success(request, _("The draft was deleted."))
    return reverse("request-list")


@carrier_required
@_action
def copy(request: SignedInRequest, case: PermitRequest) -> str:
    purpose = request.POST.get("purpose", "copy")
    draft = drafts.copy(by=request.user, request=case, purpose=purpose)
    return reverse("request-detail" if purpose == "renew" else "request-edit", args=[draft.pk])


@carrier_required
@limited("submit")
@_action
def remedy(request: SignedInRequest, case: PermitRequest) -> str:
    name = request.POST.get("remedy", "")
    if case.status == Status.DRAFT:
        return remedies.apply_to_draft(by=request.user, request=case, remedy=name).get_absolute_url()
    return remedies.take(by=request.user, request=case, remedy=name).get_absolute_url()


@carrier_required
@_action
def withdraw(request: SignedInRequest, case: PermitRequest) -> None:
    correspondence.withdraw(by=request.user, request=case)


@carrier_required
@_action
def answer(request: SignedInRequest, case: PermitRequest) -> None:
    correspondence.answer(by=request.user, request=case, text=_text(request))


@carrier_required
@_action
def appeal(request: SignedInRequest, case: PermitRequest) -> None:
    correspondence.appeal(by=request.user, request=case, text=_text(request))


@party_required
@_action
def attach(request: SignedInRequest, case: PermitRequest) -> None:
    values = cleaned(AttachmentForm(request.POST, request.FILES))
    files.attach(by=request.user, request=case, upload=values["file"], document=values["document"])


@carrier_required
@_action
def add_spare(request: SignedInRequest, case: PermitRequest) -> str | None:
    if permit := permit_of(case):
        try:
            spares.add_spare(by=request.user, permit=permit, **cleaned(SpareForm(case.units, request.POST)))
        except spares.PaymentRequired as unpaid:
            messages.warning(request, explain(unpaid))
            return unpaid.slip.get_absolute_url()
        messages.success(request, _("The trailer was added. Download the permit again to carry its plate."))
    return None


@carrier_required
@_action
def remove_spare(request: SignedInRequest, case: PermitRequest) -> None:
    if permit := permit_of(case):
        spares.remove_spare(by=request.user, permit=permit, **cleaned(SpareForm(case.units, request.POST)))


@staff_required
@_action
def assign(request: SignedInRequest, case: PermitRequest) -> None:
    assigning.assign(by=request.user, request=case, **cleaned(AssignForm(request.POST)))


@staff_required
@_action
def ask(request: SignedInRequest, case: PermitRequest) -> None:
    correspondence.ask(by=request.user, request=case, text=_text(request))


@staff_required
@_action
def deny(request: SignedInRequest, case: PermitRequest) -> None:
    reviewing.deny(by=request.user, request=case, reason=_text(request))


@staff_required
@_action
def evaluate(request: SignedInRequest, case: PermitRequest) -> None:
    correspondence.evaluate_again(by=request.user, request=case)


@staff_required
@_action
def revoke(request: SignedInRequest, case: PermitRequest) -> None:
    if permit := permit_of(case):
        reviewing.revoke(by=request.user, permit=permit, reason=_text(request))


@party_required
@require_safe
def download(request: SignedInRequest, pk: int) -> HttpResponseBase:
    return files.download(get_object_or_404(Attachment.objects.visible_to(request.user), pk=pk))


@carrier_required
@require_POST
def detach(request: SignedInRequest, pk: int) -> HttpResponse:
    attachment = get_object_or_404(Attachment.objects.visible_to(request.user), pk=pk)
    with as_message(request):
        files.detach(by=request.user, attachment=attachment)
    return redirect(attachment.request)
