"""The policy in force, its earlier versions, and its editor."""

from typing import Any

import tomlkit
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, administrator_required, staff_required
from inventory.formfields import NumberField
from permits.engine.policies import PRESETS, Policy, parse_policy, preset_text
from permits.models import PolicyVersion
from permits.office.services import policy_versions
from permits.office.views.policy_sections import sections
from permits.office.views.refusals import on_form
from permits.selectors import policy_of


class PublishForm(forms.Form):
    based_on = forms.IntegerField(widget=forms.HiddenInput)
    note = forms.CharField(label=_("What changed, and why"), max_length=300)


class SourceForm(PublishForm):
    source = forms.CharField(
        label=_("Policy (TOML)"),
        max_length=200_000,
        widget=forms.Textarea({"class": "tall code", "spellcheck": "false"}),
    )
    field_order = ["source"]


class LimitsForm(PublishForm):
    """The policy's `office` table, for those who would rather not edit TOML."""

    auto_issue = forms.BooleanField(label=_("Issue clear cases automatically"), required=False)
    auto_deny = forms.BooleanField(label=_("Deny clear cases automatically"), required=False)
    auto_max_gross_t = NumberField(label=_("Heaviest automatic permit (t)"), min_value=1, max_value=999)
    period_days = forms.IntegerField(label=_("Longest period (days)"), min_value=1)
    single_trip_days = forms.IntegerField(label=_("Longest single trip (days)"), min_value=1)
    field_order = ["auto_issue", "auto_deny", "auto_max_gross_t", "period_days", "single_trip_days"]

    def applied_to(self, source: str) -> str:
        document = tomlkit.parse(source)
        for name in self.field_order:
            document.setdefault("office", {})[name] = self.cleaned_data[name]
        return tomlkit.dumps(document)


def _source(version: PolicyVersion | None) -> str:
    return version.source if version else f'extends = "{PRESETS[0]}"\n'


def _changes(before: Policy, after: Policy) -> list[tuple[str, Any, Any]]:
    old, new = ({figure.key: figure.value for figure in policy.figures()} for policy in (before, after))
    return [(key, old.get(key), new.get(key)) for key in old | new if old.get(key) != new.get(key)]


def _publish(request: SignedInRequest, form: PublishForm, source: str) -> HttpResponse:
    values = form.cleaned_data
    policy_versions.publish(by=request.user, source=source, note=values["note"], based_on=values["based_on"])
    messages.success(request, _("The policy was published. Waiting requests are being evaluated again."))
    return redirect("policy")


@staff_required
@require_safe
def policy(request: SignedInRequest, number: int | None = None) -> HttpResponse:
    versions = PolicyVersion.objects.select_related("author")
    version = versions.first() if number is None else get_object_or_404(versions, number=number)
    shown = policy_of(version)
    changes = _changes(policy_of(versions.filter(number__lt=version.number).first()), shown) if version else []
    context = {"version": version, "policy": shown, "changes": changes, "versions": versions.defer("values", "source")}
    return render(request, "office/policy.html", context | {"sections": sections(shown)})


@administrator_required
def policy_limits(request: SignedInRequest) -> HttpResponse:
    version = PolicyVersion.objects.first()
    initial = policy_of(version).office.model_dump() | {"based_on": version.number if version else 0}
    form = LimitsForm(request.POST or None, initial=initial)
    if form.is_valid():
        with on_form(form):
            return _publish(request, form, form.applied_to(_source(version)))
    return render(request, "office/policy_form.html", {"form": form})


@administrator_required
def policy_edit(request: SignedInRequest) -> HttpResponse:
    version, changes = PolicyVersion.objects.first(), None
    start = request.GET.get("preset")
    source = preset_text(start) if start in PRESETS else _source(version)
    form = SourceForm(request.POST or None, initial={"source": source, "based_on": version.number if version else 0})
    if form.is_valid():
        with on_form(form, "source"):
            if "publish" in request.POST:
                return _publish(request, form, form.cleaned_data["source"])
            changes = _changes(policy_of(version), parse_policy(form.cleaned_data["source"]))
    return render(request, "office/policy_form.html", {"form": form, "presets": PRESETS, "changes": changes})
