"""A carrier's slips, and the staff's pages for payments and the reconciliation."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, administrator_required, carrier_required, party_required, staff_required
from permits.documents.views import pdf_response
from permits.fees import forms, selectors
from permits.fees.presentation import ledger, pix
from permits.fees.presentation.slip import slip_pdf, title_of
from permits.fees.services import payments, slips
from permits.fees.services.statements import MOST_BYTES
from permits.models import Charge, ChargeStage, Payment, Slip, SlipStatus
from permits.office.views.refusals import as_message, cleaned
from permits.selectors import current_policy

_MOST_SUGGESTED = 20


def _slip(request: SignedInRequest, pk: int) -> Slip:
    return get_object_or_404(selectors.slips_for(request.user), pk=pk)


@party_required
@require_safe
def slip_list(request: SignedInRequest) -> HttpResponse:
    form = forms.SearchForm(request.GET)
    found = selectors.slips_for(request.user, form.cleaned_data["q"] if form.is_valid() else "")
    context = {"form": form, "page": Paginator(found, 25).get_page(request.GET.get("page"))}
    if request.user.is_carrier:
        payable = list(selectors.payable_charges(request.user))
        # A lone fee needs a new slip if another, overdue, has stopped the one that they share.
        if len(payable) > 1 or (payable and payable[0].slip.status == SlipStatus.OVERDUE):
            context["payable"] = payable
    return render(request, "fees/slips.html", context)


@carrier_required
@require_POST
def slip_join(request: SignedInRequest) -> HttpResponse:

    chosen = [int(pk) for pk in request.POST.getlist("requests") if pk.isdecimal() and len(pk) < 16]
    if "all" in request.POST:
        # A fleet may have more requests than a form may have fields.
        chosen = list(selectors.payable_charges(request.user).values_list("request", flat=True))
    elif (batch := request.POST.get("batch", "")).isdecimal() and len(batch) < 16:
        of_batch = selectors.payable_charges(request.user).filter(request__batch=int(batch))
        chosen = list(of_batch.values_list("request", flat=True))
    with as_message(request):
        return redirect(slips.put_on_one_slip(by=request.user, requests=chosen))
    return redirect("slip-list")


@party_required
@require_safe
def slip_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    slip = _slip(request, pk)
    code = pix.code_of(slip)
    context = {
        "slip": slip,
        "title": title_of(slip),
        "code": code,
        "qr": code and pix.qr_svg(code),
        "charges": slip.charges.select_related("request", "slip"),
        "payments": selectors.payments_of(slip),
        "form": forms.ConfirmForm(),
    }
    return render(request, "fees/slip.html", context)


@party_required
@require_safe
@never_cache
def slip_download(request: SignedInRequest, pk: int) -> HttpResponse:
    slip = _slip(request, pk)
    return pdf_response(slip_pdf(slip), f"{slip}.pdf")


@staff_required
@require_POST
def slip_confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    slip = _slip(request, pk)
    with as_message(request):
        _payment, is_new = payments.confirm(by=request.user, slip=slip, **cleaned(forms.ConfirmForm(request.POST)))
        if is_new:
            messages.success(request, _("The payment was recorded."))
        else:
            messages.info(request, _("This payment was already on record, and counts once."))
    return redirect(slip)


@administrator_required
@require_POST
def charge_waive(request: SignedInRequest, pk: int) -> HttpResponse:
    charge = get_object_or_404(Charge, pk=pk)
    with as_message(request):
        slips.waive(by=request.user, charge=charge, **cleaned(forms.ReasonForm(request.POST)))
    return redirect("review-detail", charge.request_id)


@staff_required
@require_safe
def reconciliation(request: SignedInRequest) -> HttpResponse:
    form = forms.PeriodForm(request.GET)
    context = {"form": form, "statement_form": forms.StatementForm(), "has_tariffs": current_policy().fees.tariffs}
    if form.is_valid():
        period = selectors.reconciliation(**form.cleaned_data)
        if "csv" in request.GET:
            name = "fees-{first_day}-{last_day}.csv".format(**form.cleaned_data)
            headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
            return HttpResponse(ledger.ledger_csv(period), content_type="text/csv; charset=utf-8", headers=headers)
        page = Paginator(ledger.entries_of(period), 100).get_page(request.GET.get("page"))
        context |= {
            "form": forms.PeriodForm(form.cleaned_data),
            "period": period,
            "totals": period.totals,
            "page": page,
        }
    return render(request, "fees/reconciliation.html", context)


@staff_required
@require_POST
def statement_import(request: SignedInRequest) -> HttpResponse:
    with as_message(request):
        upload = cleaned(forms.StatementForm(request.POST, request.FILES))["file"]
        counts = payments.import_statement(by=request.user, content=upload.read(MOST_BYTES + 1))
        told = _("Credits matched to a slip: {matched}. Left to match: {unmatched}. Already on record: {known}.")
        messages.success(request, told.format(**counts))
    return redirect("reconciliation")


@staff_required
@require_safe
def payment_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    free = payments.unspent(payment)
    alike = selectors.slips_for(request.user).filter(amount=payment.amount).exclude(payments=payment)
    # Those still to be paid, and then those that staff may have confirmed by hand.
    waiting = alike.filter(charges__stage=ChargeStage.DUE).distinct()[:_MOST_SUGGESTED]
    context = {
        "payment": payment,
        "free": free,
        "may_move": free == payment.kept and free > 0,
        "alike": list(dict.fromkeys([*waiting, *alike[:_MOST_SUGGESTED]])),
        "match_form": forms.MatchForm(),
        "aside_form": forms.ReasonForm(auto_id="aside-%s"),
        "refund_form": forms.RefundForm(initial={"amount": free}),
    }
    return render(request, "fees/payment.html", context)


@staff_required
@require_POST
def payment_match(request: SignedInRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    with as_message(request):
        slip = cleaned(forms.MatchForm(request.POST))["slip"]
        payments.match(by=request.user, payment=payment, slip=slip)
        return redirect(slip)
    return redirect("payment-detail", pk)


@staff_required
@require_POST
def payment_set_aside(request: SignedInRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    with as_message(request):
        payments.set_aside(by=request.user, payment=payment, **cleaned(forms.ReasonForm(request.POST)))
    return redirect("payment-detail", pk)


@administrator_required
@require_POST
def payment_refund(request: SignedInRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    with as_message(request):
        payments.refund(by=request.user, payment=payment, **cleaned(forms.RefundForm(request.POST)))
    return redirect("payment-detail", pk)
