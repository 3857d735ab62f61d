"""Past requests under a draft policy. Both sides are decided afresh, so only the policy differs."""

import json
from collections import Counter
from dataclasses import replace
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import InputError
from permits.engine import DECISIONS, Decision, Inputs, decide
from permits.engine.findings import RANK, Finding
from permits.engine.policies import Policy, parse_policy, policy_from_dict, with_overrides
from permits.models import PermitRequest
from permits.office.services.evaluating import left_to_staff
from permits.selectors import current_policy
from permits.studies.forms.base import PeriodForm
from permits.studies.presentation.columns import verdict_column
from permits.studies.presentation.layout import Bar, Chart, Column, Report, Row, Table, share, whole, yes_or_no
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Progress, chunks
from permits.studies.services.demand import submitted
from permits.wording.words import figure_text, verdict_label

REQUESTS_PER_PART = 50
_SEVERITY = {"not_required": 0, "issue": 1, "issue_with_conditions": 2, "refer": 3, "deny": 4}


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
        values, in_force = self.cleaned_data, current_policy()
        changes = [line for line in map(str.strip, values["changes"].splitlines()) if line and line[0] != "#"]
        draft = with_overrides(parse_policy(values["draft"]) if values["draft"] else self.policy, changes)
        if not _differences(in_force, draft):
            raise InputError("The draft is the same as the policy in force. Change at least one value.")
        return super().params() | {"policy": in_force.as_dict(), "draft": draft.as_dict()}


class PolicyTrial(Question):
    """Replay past requests under a draft policy, and list the decisions that change."""

    name = "policy-trial"
    title = _("Policy trial")
    lead = _("Past requests decided again under a draft policy. Nothing is published, and no permit changes.")
    form_class = PolicyTrialForm
    by_post = True

    def split(self, params: Json) -> list[Any]:
        evaluated = submitted(params).filter(evaluation__isnull=False)
        return chunks(list(evaluated.values_list("pk", flat=True)), REQUESTS_PER_PART)

    def run(self, params: Json, task: Any, progress: Progress) -> list[Row]:
        policies, rows = [policy_from_dict(params[name]) for name in ("policy", "draft")], list[Row]()
        requests = PermitRequest.objects.filter(pk__in=task, evaluation__isnull=False).order_by("pk")
        for pk, carrier, route, text in requests.values_list("pk", "carrier__name", "route", "evaluation__inputs_json"):
            inputs = Inputs.from_dict(json.loads(text))
            before, after = (decide(replace(inputs, trip=replace(inputs.trip, policy=policy))) for policy in policies)
            row = {"request": pk, "carrier": carrier, "vehicle": inputs.trip.vehicle.name, "route": route}
            row |= {"before": before.decision, "after": after.decision}
            row |= {"automatic_before": _is_automatic(before), "automatic_after": _is_automatic(after)}
            rows.append(row | (_cause(before, after) if before.decision != after.decision else {}))
            progress(len(rows), len(task))
        return rows

    def merge(self, params: Json, results: list[Any]) -> Json:
        rows = [row for result in results for row in result]
        changed = [r for r in rows if (r["before"], r["automatic_before"]) != (r["after"], r["automatic_after"])]
        steps = [_SEVERITY[row["after"]] - _SEVERITY[row["before"]] for row in changed]
        counts = {side: Counter(row[side] for row in rows) for side in ("before", "after")}
        return {
            "requests": len(rows),
            "stricter": sum(step > 0 for step in steps),
            "milder": sum(step < 0 for step in steps),
            "automatic": {side: sum(row[f"automatic_{side}"] for row in rows) for side in counts},
            "decisions": {side: {name: count[name] for name in DECISIONS} for side, count in counts.items()},
            "changes": changed,
            "values": _differences(*(policy_from_dict(params[name]) for name in ("policy", "draft"))),
        }

    def report(self, params: Json, result: Json) -> Report:
        total, sides = result["requests"], {"before": gettext("In force"), "after": gettext("Under the draft")}
        changes = [
            Column("request", gettext("Request"), "#{}".format, link=_request_url),
            Column("carrier", gettext("Carrier")),
            Column("vehicle", gettext("Vehicle")),
            *(verdict_column(side, label) for side, label in sides.items()),
            Column("automatic_after", gettext("Decided automatically"), yes_or_no),
            Column("bridge", gettext("Bridge")),
            Column("finding", gettext("Reason"), lambda finding: Finding.from_dict(finding).message),
        ]
        values = [Column("key", gettext("Value")), *(Column(side, label) for side, label in sides.items())]
        automatic = " → ".join(share(result["automatic"][side] / total) for side in sides) if total else "–"
        counts = result["decisions"]
        bars = [Bar(label, [counts[side][name] for name in _SEVERITY], whole(total)) for side, label in sides.items()]
        return Report(
            stats=[
                (whole(total), gettext("Requests")),
                (whole(result["stricter"]), gettext("Stricter under the draft")),
                (whole(result["milder"]), gettext("Milder under the draft")),
                (automatic, gettext("Decided automatically")),
            ],
            tables=[
                Table("changes", gettext("What changes"), changes, result["changes"], gettext("Nothing changes.")),
                Table("values", gettext("Values that differ"), values, result["values"]),
            ],
            charts=[Chart(gettext("Decisions"), bars * bool(total), [(verdict_label(n), n) for n in _SEVERITY])],
            notes=[
                gettext(
                    "Each request keeps the dates and bridge records of its last evaluation. "
                    "Overrides by staff are left out."
                )
            ],
        )


def _request_url(row: Row) -> str:
    return reverse("request-detail", args=[row["request"]])


def _differences(before: Policy, after: Policy) -> list[Row]:
    old = {figure.key: figure.value for figure in before.figures()}
    return [
        {"key": figure.key, "before": figure_text(old.get(figure.key)), "after": figure_text(figure.value)}
        for figure in after.figures()
        if figure.value != old.get(figure.key) and figure.key not in ("name", "overrides")
    ]


def _is_automatic(decision: Decision) -> bool:
    return not left_to_staff(decision.decision, decision.inputs.trip)


def _cause(before: Decision, after: Decision) -> Row:
    """The worst finding on the stricter side that the milder side does not share."""
    milder, stricter = sorted((before, after), key=lambda decision: _SEVERITY[decision.decision])

    def findings(decision: Decision) -> dict[tuple[Any, ...], Finding]:
        places = [(None, decision.findings), *((one.bridge.code, one.findings) for one in decision.bridges)]
        return {(code, f.check, f.code, f.outcome): f for code, found in places for f in found if not f.overridden_by}

    shared = findings(milder)
    own = [(key[0], finding) for key, finding in findings(stricter).items() if key not in shared]
    if not own:
        return {}
    bridge, finding = max(own, key=lambda pair: RANK[pair[1].outcome])
    return {"bridge": bridge, "finding": finding.as_dict()}
