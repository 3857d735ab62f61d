"""The form that records a ruling, and what it starts from."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from inventory.formfields import DateField, NumberField, NumberListField
from inventory.models import Bridge
from permits.engine.rulings import CONDITIONS
from permits.engine.table import RULABLE
from permits.engine.vehicles import VehicleSpec, parse_vehicle
from permits.models import PermitRequest, RulingRecord
from permits.office.forms.requests import document_field, text_field
from permits.office.services.objections import objections_to
from permits.wording.words import check_label, term

# The form asks for no width, so the cleared vehicle is taken to be this wide, or as wide as its wheel gauge.
_USUAL_WIDTH_M = 2.6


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
        """The arguments of `services.rulings.record`, but for the engineer and the bridge."""
        values = dict(self.cleaned_data)
        spec = {name: values.pop(name) for name in ("axle_loads_t", "spacings_m", "gauge_m")}
        spec["width_m"] = max(spec["gauge_m"], _USUAL_WIDTH_M)
        return {**values, "spec": spec}


def initial_for_vehicle(spec: VehicleSpec) -> dict[str, Any]:
    return {"axle_loads_t": spec.loads_t(), "spacings_m": spec.spacings_m, "gauge_m": spec.gauge_m}


def initial_for_request(case: PermitRequest, bridge: Bridge) -> dict[str, Any]:
    """The request's vehicle, with the checks that stop it at this bridge and the conditions that they assumed."""
    objections = objections_to(case.evaluation) if case.evaluation else []
    findings = [objection.finding for objection in objections if objection.bridge == bridge.code]
    return initial_for_vehicle(parse_vehicle(case.spec)) | {
        "permit_kind": case.kind,
        "checks": [finding.check for finding in findings],
        "conditions": [condition for finding in findings for condition in finding.conditions],
    }
