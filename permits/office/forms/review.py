from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import STAFF_ROLES, User
from inventory.formfields import DateField
from permits.models import Message
from permits.office.forms.requests import text_field
from permits.office.selectors.documents import RequiredDocument
from permits.office.selectors.staff_terms import StaffTerm
from permits.office.services.escorts import escort_objections
from permits.office.services.objections import Objection


class AssignForm(forms.Form):
    assignee = forms.ModelChoiceField(
        User.objects.filter(Q(role__in=STAFF_ROLES) | Q(is_superuser=True), is_active=True).order_by("first_name"),
        label=_("Reviewer"),
        required=False,
        empty_label=_("Unassigned"),
    )
    was = forms.IntegerField(required=False, widget=forms.HiddenInput)


class IssueForm(forms.Form):
    """A reason for each place that objects, and a condition for any bridge. Serves for amendments too."""

    evaluation = forms.IntegerField(widget=forms.HiddenInput)
    override = text_field(
        _("Why the open findings may be overridden"),
        required=False,
        help_text=_("Recorded for each finding that has no reason of its own."),
    )
    conditions = text_field(
        _("Conditions for the whole trip"), required=False, help_text=_("One a line. They are printed on the permit.")
    )
    lift = forms.MultipleChoiceField(
        label=_("Earlier terms carry over. Tick any that you lift"), required=False, widget=forms.CheckboxSelectMultiple
    )
    valid_until = DateField(label=_("End earlier, on"), required=False)
    reason = text_field(_("Note to the carrier"), required=False)

    def __init__(
        self,
        objections: list[Objection],
        bridges: list[str],
        *args: Any,
        missing: Sequence[RequiredDocument] = (),
        earlier: Sequence[StaffTerm] = (),
        is_engineer: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.objections = objections
        self.missing = missing
        self.sets_escort = bool(escort_objections(objections))
        self.needs_reason = len(objections) > len(escort_objections(objections))
        self.owners_terms = [term for term in earlier if term.owner]
        self.engineers_terms = [term for term in earlier if term.needs_engineer and not is_engineer]
        self.liftable = [term for term in earlier if term not in (*self.engineers_terms, *self.owners_terms)]
        lift: Any = self.fields["lift"]
        lift.choices = [(term.key, _("Lift: %(term)s") % {"term": term.label}) for term in self.liftable]
        if self.sets_escort:
            self._add_escort()
            for escort in (term.escort for term in earlier if term.escort):
                self.initial.update(escort=escort["vehicles"], police=escort["police"], speed_km_h=escort["speed_km_h"])
        for document in missing:
            label = _("Why it may be issued without: %(document)s") % {"document": document.title}
            self.fields[f"waiver:{document.name}"] = text_field(label, required=False)
        # A bridge that is crossed twice gets its fields once.
        self.bridges = list(dict.fromkeys(bridges))
        for code in self.bridges:
            self._add(f"condition:{code}", _("Condition for this bridge"))
        for code in {objection.bridge for objection in objections} - {""}:
            self._add(f"override:{code}", _("Reason to override, for this bridge"))

    def _add_escort(self) -> None:
        self.fields["escort"] = forms.IntegerField(label=_("Private escort vehicles"), min_value=0, max_value=20)
        self.fields["police"] = forms.BooleanField(label=_("Police escort"), required=False)
        self.fields["speed_km_h"] = forms.IntegerField(
            label=_("Top speed (km/h)"), min_value=1, max_value=120, required=False
        )

    def waiver_fields(self) -> list[forms.BoundField]:
        return [self[f"waiver:{document.name}"] for document in self.missing]

    def _add(self, name: str, label: Any) -> None:
        # They stand with their bridge, outside the form's element.
        widget = forms.TextInput({"form": "issue", "id": f"bridge-field-{len(self.fields)}"})
        self.fields[name] = forms.CharField(label=label, max_length=Message.MAX_LENGTH, required=False, widget=widget)

    def fields_of(self, code: str) -> list[forms.BoundField]:
        return [self[name] for name in (f"override:{code}", f"condition:{code}") if name in self.fields]

    def terms(self) -> dict[str, Any]:
        """The arguments that `reviewing.issue` and `reviewing.amend` share."""
        values = self.cleaned_data
        overrides = {}
        for objection in self.objections:
            overrides[objection.key] = values.get(f"override:{objection.bridge}") or values["override"]
        for_the_trip = [{"bridge": "", "text": line} for line in values["conditions"].splitlines()]
        for_bridges = [{"bridge": code, "text": values[f"condition:{code}"]} for code in self.bridges]
        escort = None
        if self.sets_escort:
            escort = {"vehicles": values["escort"], "police": values["police"], "speed_km_h": values["speed_km_h"]}
        return {
            "escort": escort,
            "lift": values["lift"],
            "waivers": {document.name: values[f"waiver:{document.name}"] for document in self.missing},
            "evaluation": values["evaluation"],
            "overrides": overrides,
            "conditions": [condition for condition in for_the_trip + for_bridges if condition["text"].strip()],
            "valid_until": values["valid_until"],
            "reason": values["reason"],
        }
