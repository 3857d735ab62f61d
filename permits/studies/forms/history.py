"""The forms of the studies that read past requests and permits."""

from django import forms
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from inventory.formfields import DateField, NumberField
from inventory.text import quoted
from permits.engine.policies import parse_policy, with_overrides
from permits.selectors import current_policy
from permits.studies.forms.base import ClassField, PeriodForm, StudyForm, VehicleField, day_text
from permits.studies.selectors import bridge_exists
from permits.studies.services.calculation import Json
from permits.studies.services.policy_trial import differences


class DashboardForm(PeriodForm):
    main_fields = ("since", "until")


class DemandForm(PeriodForm):
    """The trips by which bridges are ranked."""

    main_fields = ("vehicle", "since", "until", "presume_class")

    vehicle = VehicleField(
        blank=_("Those of past requests"),
        label=_("Vehicle"),
        help_text=_("A vehicle chosen here makes sample trips between towns."),
    )
    presume_class = ClassField(label=_("Class to presume where it is unknown"))
    trips = forms.IntegerField(label=_("Trips between towns"), min_value=1, max_value=5000, initial=200, required=False)

    def params(self) -> Json:
        values = self.cleaned_data
        return super().params() | {
            "vehicle": values["vehicle"].as_dict() if values["vehicle"] else None,
            "trips": values["trips"],
            "presume_class": values["presume_class"],
        }


class LedgerForm(StudyForm):
    main_fields = ("bridge", "since", "trips_per_day", "warn_at")

    bridge = forms.CharField(label=_("Code of one bridge"), required=False, max_length=64)
    since = DateField(label=_("From"), required=False)
    trips_per_day = NumberField(
        label=_("Trips a day on a period permit"), min_value=0.001, max_value=999, initial=1.0, required=False
    )
    warn_at = NumberField(label=_("Warn at (% of the cycles)"), min_value=0, max_value=100, initial=80, required=False)

    def params(self) -> Json:
        values = self.cleaned_data
        code = values["bridge"] or None
        if code and not bridge_exists(code):
            raise InputError("No bridge has the code {code}.", code=quoted(code))
        return super().params() | {
            "bridge": code,
            "since": day_text(values["since"]),
            "trips_per_day": values["trips_per_day"],
            "warn_at": values["warn_at"],
        }


class PolicyTrialForm(PeriodForm):
    main_fields = ("changes", "since", "until")

    changes = forms.CharField(
        label=_("Changes to the policy in force"),
        help_text=_("One to a line, such as weight_tolerance = 0.075"),
        required=False,
        max_length=5000,
        widget=forms.Textarea({"spellcheck": "false"}),
    )
    draft = forms.CharField(
        label=_("Or a whole draft, in TOML"),
        help_text=_("As on the policy's page. What it leaves out comes from the preset that it extends."),
        required=False,
        max_length=200_000,
        widget=forms.Textarea({"spellcheck": "false"}),
    )

    def params(self) -> Json:
        values = self.cleaned_data
        lines = [line.strip() for line in values["changes"].splitlines()]
        changes = [line for line in lines if line and not line.startswith("#")]
        unchanged = parse_policy(values["draft"]) if values["draft"] else self.policy
        draft = with_overrides(unchanged, changes)
        in_force = current_policy()
        if not differences(in_force, draft):
            raise InputError("The draft is the same as the policy in force. Change at least one value.")
        return super().params() | {"policy": in_force.as_dict(), "draft": draft.as_dict()}
