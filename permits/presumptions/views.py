"""The form that signs a presumption. Only values that were previewed can be signed."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.access import engineer_required
from accounts.audit import digest_of
from analysis import InputError
from inventory.models import Presumption
from inventory.pages.editing import author_of, form_for
from inventory.pages.forms import Section
from inventory.services import sign_presumption
from permits.presumptions.services import preview

SECTIONS = (
    Section(
        _("Applies to"),
        Presumption,
        ("whole_network", "owner", "municipalities", "road", "km_from", "km_to", "year_from", "year_to"),
    ),
    Section(
        _("Presumed where the record is silent"),
        Presumption,
        ("design_class", "system", "scheme", "min_span_m", "max_span_m", "roadway_width_m", "reason"),
    ),
)


@engineer_required
def presumption_add(request: HttpRequest) -> HttpResponse:
    form = form_for(request, *SECTIONS)
    context: dict[str, Any] = {"form": form, "back": reverse("presumption-list")}
    if form.is_valid():
        seen = digest_of({name: str(value) for name, value in form.values.items() if name != "reason"})
        try:
            if request.POST.get("previewed") == seen:
                sign_presumption(values=form.values, author=author_of(request))
                messages.success(request, gettext("Saved."))
                return redirect("presumption-list")
            context |= {"preview": preview(values=form.values, author=author_of(request)), "seen": seen}
        except (InputError, ValidationError) as error:
            form.refuse(error)
    return render(request, "presumptions/sign.html", context)
