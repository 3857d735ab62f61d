from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import STAFF_ROLES, User
from inventory.formfields import DateField
from permits.models import Message
from permits.office.forms.requests import text_field
from permits.office.services.objections import Objection


class AssignForm(forms.Form):
    assignee = forms.ModelChoiceField(
        User.objects.filter(Q(role__in=STAFF_ROLES) | Q(is_superuser=True), is_active=True).order_by("first_name"),
        label=_("Reviewer"),
        required=False,
        empty_label=_("Unassigned"),
    )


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
    valid_until = DateField(label=_("End earlier, on"), required=False)
    reason = text_field(_("Note to the carrier"), required=False)

    def __init__(self, objections: list[Objection], bridges: list[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.objections = objections
        # A bridge that is crossed twice gets its fields once.
        self.bridges = list(dict.fromkeys(bridges))
        for code in self.bridges:
            self._add(f"condition:{code}", _("Condition for this bridge"))
        for code in {objection.bridge for objection in objections} - {""}:
            self._add(f"override:{code}", _("Reason to override, for this bridge"))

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
        return {
            "evaluation": values["evaluation"],
            "overrides": overrides,
            "conditions": [condition for condition in for_the_trip + for_bridges if condition["text"].strip()],
            "valid_until": values["valid_until"],
            "reason": values["reason"],
        }
