from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from accounts.access import SignedInRequest, engineer_required, staff_required
from inventory.formfields import DateField, NumberField, NumberListField
from inventory.models import Bridge
from permits.engine.rulings import CONDITIONS
from permits.engine.table import RULABLE
from permits.engine.vehicles import VehicleSpec, catalogue, parse_vehicle
from permits.models import PermitRequest, RulingRecord
from permits.office.forms.requests import TextForm, document_field, text_field
from permits.office.services import files, rulings
from permits.office.services.objections import objections_to
from permits.office.views.refusals import as_message, cleaned, on_form
from permits.wording.words import check_label, term


class RulingForm(forms.Form):
    kind = forms.ChoiceField(label=_("Kind"), choices=RulingRecord.Kind.choices)
    reference = forms.CharField(label=_("Reference"), max_length=100, help_text=_("The document's number."))
    valid_until = DateField(
        label=_("Valid until"), required=False, help_text=_("It clears only permits that end by then.")
    )
    document = document_field(_("Document"))
    axle_loads_t = NumberListField(label=_("Axle loads, as declared (t)"), help_text="6 + 8,5 + 8,5")
    spacings_m = NumberListField(label=_("Spacings (m)"), required=False)
    gauge_m = NumberField(label=_("Wheel gauge (m)"), min_value=0.5, max_value=10, initial=2.0)
    permit_kind = forms.ChoiceField(label=_("Kind of permit"), choices=PermitRequest.Kind.choices)
    checks = forms.MultipleChoiceField(
        label=_("Checks that it covers"),
        choices=lambda: [(check, check_label(check)) for check in RULABLE],
        widget=forms.CheckboxSelectMultiple,
    )
    conditions = forms.MultipleChoiceField(
        label=_("Crossing conditions that it assumes"),
        choices=lambda: [(condition, capfirst(term(condition))) for condition in CONDITIONS],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    remarks = text_field(
        _("Remarks"), required=False, help_text=_("Printed on every permit that leans on this ruling.")
    )

    def terms(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        spec = {name: values.pop(name) for name in ("axle_loads_t", "spacings_m", "gauge_m")}
        return {**values, "spec": spec | {"width_m": max(spec["gauge_m"], 2.6)}}


def _axles(spec: VehicleSpec) -> dict[str, Any]:
    return {"axle_loads_t": spec.loads_t(), "spacings_m": spec.spacings_m, "gauge_m": spec.gauge_m}


def _from_request(case: PermitRequest, bridge: Bridge) -> dict[str, Any]:
    objections = objections_to(case.evaluation) if case.evaluation else []
    findings = [objection.finding for objection in objections if objection.bridge == bridge.code]
    return _axles(parse_vehicle(case.spec)) | {
        "permit_kind": case.kind,
        "checks": [finding.check for finding in findings],
        "conditions": [condition for finding in findings for condition in finding.conditions],
    }


@engineer_required
def ruling_new(request: SignedInRequest, pk: int) -> HttpResponse:
    bridge, asked = get_object_or_404(Bridge, pk=pk), request.GET.get("request", "")
    case = (
        PermitRequest.objects.visible_to(request.user).filter(pk=asked[:15]).first()
        if asked.isascii() and asked.isdigit()
        else None
    )
    model = catalogue().get(request.GET.get("model", ""))
    initial = _from_request(case, bridge) if case else _axles(model) if model else {}
    form = RulingForm(request.POST or None, request.FILES or None, initial=initial)
    if form.is_valid():
        with on_form(form):
            rulings.record(by=request.user, bridge=bridge, **form.terms())
            messages.success(request, _("The ruling was recorded. Waiting requests are being evaluated again."))
            return redirect("review-detail", case.pk) if case else redirect("ruling-list")
    return render(
        request, "office/ruling_form.html", {"form": form, "bridge": bridge, "case": case, "models": catalogue()}
    )


@staff_required
@require_safe
def ruling_list(request: SignedInRequest) -> HttpResponse:
    page = Paginator(RulingRecord.objects.select_related("bridge"), 50).get_page(request.GET.get("page"))
    return render(request, "office/rulings.html", {"page": page})


@staff_required
@require_safe
def ruling_document(request: SignedInRequest, pk: int) -> HttpResponseBase:
    return files.download(get_object_or_404(RulingRecord, pk=pk))


@engineer_required
@require_POST
def ruling_withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    ruling = get_object_or_404(RulingRecord, pk=pk)
    with as_message(request):
        rulings.withdraw(by=request.user, ruling=ruling, reason=cleaned(TextForm(request.POST))["text"])
        messages.success(request, _("The ruling was withdrawn. Permits that leaned on it are being checked again."))
    return redirect("ruling-list")
