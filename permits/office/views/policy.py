"""The policy in force, its earlier versions, and its editor."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, administrator_required, staff_required
from accounts.audit import digest_of
from permits.engine.policies import PRESETS, parse_policy, preset_text
from permits.models import PolicyVersion
from permits.office.forms.escorts import EscortRows, with_escorts
from permits.office.forms.policy import LimitsForm, PublishForm, SourceForm
from permits.office.selectors.policies import changed_figures, changes_made_by, source_of
from permits.office.services import policy_versions
from permits.office.views.policy_sections import sections
from permits.office.views.refusals import on_form
from permits.selectors import latest_policy_version, policy_of

# The session's key for a digest of the text and the changes that were last shown.
_PREVIEWED = "previewed_policy"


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
    context = {
        "version": version,
        "versions": versions.defer("values", "source"),
        "policy": shown,
        "sections": sections(shown),
        "changes": changes_made_by(version) if version else [],
    }
    return render(request, "office/policy.html", context)


@administrator_required
def policy_limits(request: SignedInRequest) -> HttpResponse:
    version = latest_policy_version()
    initial = policy_of(version).office.model_dump() | {"based_on": version.number if version else 0}
    form = LimitsForm(request.POST or None, initial=initial)
    if form.is_valid():
        with on_form(form):
            return _publish(request, form, form.applied_to(source_of(version)))
    return render(request, "office/policy_form.html", {"form": form})


@administrator_required
def policy_escorts(request: SignedInRequest) -> HttpResponse:
    version = latest_policy_version()
    form = PublishForm(request.POST or None, initial={"based_on": version.number if version else 0})
    rows = EscortRows(request.POST or None, initial=[row.model_dump() for row in policy_of(version).escorts])
    if form.is_valid() and rows.is_valid():
        with on_form(form):
            return _publish(request, form, with_escorts(source_of(version), rows))
    return render(request, "office/escorts_form.html", {"form": form, "rows": rows})


@administrator_required
def policy_edit(request: SignedInRequest) -> HttpResponse:
    version = latest_policy_version()
    changes = None
    preset_name = request.GET.get("preset")
    source = preset_text(preset_name) if preset_name in PRESETS else source_of(version)
    form = SourceForm(request.POST or None, initial={"source": source, "based_on": version.number if version else 0})
    if form.is_valid():
        with on_form(form, "source"):
            source = form.cleaned_data["source"]
            changes = changed_figures(policy_of(version), parse_policy(source))
            preview = digest_of([source, changes])
            if "publish" in request.POST:
                if request.session.get(_PREVIEWED) == preview:
                    return _publish(request, form, source)
                messages.warning(request, _("Nothing was published: this is not what you previewed. Read it below."))
            request.session[_PREVIEWED] = preview
    return render(request, "office/policy_form.html", {"form": form, "presets": PRESETS, "changes": changes})
