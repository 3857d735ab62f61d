"""Pages for what applies along roads: restrictions, survey coverage and presumptions."""

from functools import partial

from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import engineer_required, staff_required
from inventory import services
from inventory.access import public_read
from inventory.gaps import survey_coverage
from inventory.models import Bridge, Presumption, Restriction, Survey
from inventory.pages.bridge_edit import page_of
from inventory.pages.editing import act, author_of, edit_page, form_for, form_page
from inventory.pages.forms import RecordForm, Section
from inventory.pages.lists import page_in
from inventory.record_filters import PresumptionFilter, RestrictionFilter, SurveyFilter
from inventory.restricted import roads_closed_with

_RANGE = ("road", "km_from", "km_to")
_WEIGHTS = ("max_gross_t", "max_axle_t", "max_axle_group_t")
_SIZES = ("max_height_m", "max_width_m", "max_length_m")
RESTRICTION = (
    Section(_("Closure or limits"), Restriction, ("closed", "no_through", "needs_review", *_WEIGHTS, *_SIZES, "note")),
    Section(_("Applies to"), Restriction, ("applies_to", "direction")),
    Section(_("When and why"), Restriction, ("starts_on", "ends_on", "reason")),
    Section(_("If it recurs"), Restriction, ("weekdays", "on_holidays", "daily_from", "daily_until")),
)


@require_safe
@public_read
def restriction_list(request: HttpRequest) -> HttpResponse:
    found = RestrictionFilter(request.GET, Restriction.objects.select_related("bridge").order_by("-id"))
    context = {"form": found.form, "page": page_in(request, found), "today": timezone.localdate()}
    return render(request, "inventory/restriction_list.html", context)


@edit_page
def restriction_edit(request: HttpRequest, pk: int | None = None, bridge_pk: int | None = None) -> HttpResponse:
    def save(form: RecordForm) -> None:
        values = form.changes if row else form.values | {"bridge": bridge}
        services.save_restriction(row, values=values, author=author_of(request))

    row = None if pk is None else get_object_or_404(Restriction, pk=pk)
    bridge = (row and row.bridge) if bridge_pk is None else get_object_or_404(Bridge, pk=bridge_pk)
    stretch = () if bridge else (Section(_("Stretch"), Restriction, _RANGE),)
    form = form_for(request, *stretch, *RESTRICTION, initial=row and model_to_dict(row))
    for name in set(_RANGE) & set(form.fields):
        form.fields[name].required = True
    form.fields["applies_to"].required = False
    if beneath := bridge and roads_closed_with(bridge):
        warning = gettext("This structure carries no road. Closing it closes {roads} beneath it to every trip.")
        form.fields["closed"].help_text = warning.format(roads=beneath)
    back = page_of(bridge, "restrictions") if bridge else reverse("restriction-list")
    delete = row and reverse("restriction-delete", args=[pk])
    return form_page(request, form, save, back=back, title=_("Restriction"), bridge=bridge, delete=delete)


@require_POST
@staff_required
def restriction_delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Restriction, pk=pk)
    back = page_of(row.bridge_id) if row.bridge_id else reverse("restriction-list")
    delete = partial(services.delete_restriction, row, author=author_of(request))
    return act(request, delete, done=gettext("Deleted."), back=back)


@require_safe
@public_read
def survey_list(request: HttpRequest) -> HttpResponse:
    found = SurveyFilter(request.GET)
    context = {"form": found.form, "page": page_in(request, found), "coverage": survey_coverage()}
    return render(request, "inventory/survey_list.html", context)


@staff_required
def survey_add(request: HttpRequest) -> HttpResponse:
    def save(form: RecordForm) -> None:
        services.declare_survey(values=form.values, author=author_of(request))

    form = form_for(request, Section("", Survey, (*_RANGE, "note")))
    form.fields["road"].initial = request.GET.get("road")
    for name in _RANGE[1:]:
        form.fields[name].required = False
        form.fields[name].initial = request.GET.get(name)
        form.fields[name].help_text = gettext("Left empty, the road's own end.")
    lead = _("You state that every structure on and over this stretch is on record. Permits will rely on it.")
    return form_page(request, form, save, back=reverse("survey-list"), title=_("Declare a stretch surveyed"), lead=lead)


@require_POST
@staff_required
def survey_delete(request: HttpRequest, pk: int) -> HttpResponse:
    withdraw = partial(services.withdraw_survey, get_object_or_404(Survey, pk=pk), author=author_of(request))
    return act(request, withdraw, done=gettext("The survey was withdrawn."), back=reverse("survey-list"))


@require_safe
@public_read
def presumption_list(request: HttpRequest) -> HttpResponse:
    found = PresumptionFilter(request.GET, Presumption.objects.select_related("owner"))
    return render(request, "inventory/presumption_list.html", {"form": found.form, "page": page_in(request, found)})


@require_POST
@engineer_required
def presumption_revoke(request: HttpRequest, pk: int) -> HttpResponse:
    revoke = partial(services.revoke_presumption, get_object_or_404(Presumption, pk=pk), author=author_of(request))
    return act(request, revoke, done=gettext("The presumption was revoked."), back=reverse("presumption-list"))
