"""The administrator's page for the letterhead, and its samples."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, administrator_required, staff_required
from permits.documents.presentation.files import sample_pdf
from permits.documents.views import pdf_response
from permits.letterheads import services
from permits.letterheads.forms import LetterheadForm
from permits.models import Letterhead
from permits.office.views.refusals import on_form


@administrator_required
def letterhead(request: SignedInRequest) -> HttpResponse:
    latest = Letterhead.objects.first()
    initial: dict[str, Any] = model_to_dict(latest, Letterhead.TEXTS) if latest else {"name": settings.AGENCY_NAME}
    initial["based_on"] = latest.number if latest else 0
    form = LetterheadForm(request.POST or None, request.FILES or None, initial=initial)
    if form.is_valid():
        values = dict(form.cleaned_data)
        based_on = values.pop("based_on")
        with on_form(form):
            draft = services.draft(**values)
            if "sample" in request.POST:
                return pdf_response(sample_pdf(draft), "AET.pdf")
            services.publish(by=request.user, letterhead=draft, based_on=based_on)
            messages.success(request, _("Permits issued from now on carry this letterhead."))
            return redirect("letterhead")
    versions = Letterhead.objects.defer("crest").select_related("author")
    return render(request, "letterheads/page.html", {"form": form, "latest": latest, "versions": versions})


@staff_required
@require_safe
def sample(request: SignedInRequest, number: int) -> HttpResponse:
    return pdf_response(sample_pdf(get_object_or_404(Letterhead, number=number)), "AET.pdf")
