"""Past requests under a draft policy. Both sides are decided afresh, so only the policy differs."""

from collections import Counter
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from permits.engine import DECISIONS, Decision, Inputs, decide
from permits.engine.findings import RANK, Finding
from permits.engine.policies import Policy, policy_from_dict
from permits.office.services.evaluating import left_to_staff
from permits.studies import selectors
from permits.studies.services.calculation import Calculation, Json, Progress, Row, chunks
from permits.wording.formatting import fill
from permits.wording.words import figure_text

REQUESTS_PER_PART = 50
SEVERITY = {"not_required": 0, "issue": 1, "issue_with_conditions": 2, "refer": 3, "deny": 4}


class PolicyTrial(Calculation):
    """In its rows, `before` is under the policy in force and `after` under the draft."""

    name = "policy-trial"
    title = _("Policy trial")

    def split(self, params: Json) -> list[Any]:
        evaluated = selectors.submitted_requests(params).filter(evaluation__isnull=False)
        return chunks(list(evaluated.values_list("pk", flat=True)), REQUESTS_PER_PART)

    def run(self, params: Json, task: Any, progress: Progress) -> list[Row]:
        in_force = policy_from_dict(params["policy"])
        draft = policy_from_dict(params["draft"])
        rows: list[Row] = []
        for request_id, carrier, route, stored_inputs in selectors.last_evaluated_inputs(task):
            inputs = Inputs.from_dict(stored_inputs)
            before = _decide_under(in_force, inputs)
            after = _decide_under(draft, inputs)
            row = {
                "request": request_id,
                "carrier": carrier,
                "vehicle": inputs.trip.vehicle.name,
                "route": route,
                "before": before.decision,
                "after": after.decision,
                "automatic_before": _is_automatic(before),
                "automatic_after": _is_automatic(after),
            }
            if before.network and after.network:
                row["open_km_before"] = before.network.summary["open_km"]
                row["open_km_after"] = after.network.summary["open_km"]
                if row["open_km_before"] != row["open_km_after"]:
                    row["route"] = fill("{route}: {open_km_before:.1f} → {open_km_after:.1f} km", row)
            if before.decision != after.decision:
                row |= _cause_of_change(before, after)
            rows.append(row)
            progress(len(rows), len(task))
        return rows

    def merge(self, params: Json, results: list[Any]) -> Json:
        rows = [row for result in results for row in result]
        changed = [row for row in rows if _has_changed(row)]
        return {
            "requests": len(rows),
            "stricter": sum(SEVERITY[row["after"]] > SEVERITY[row["before"]] for row in changed),
            "milder": sum(SEVERITY[row["after"]] < SEVERITY[row["before"]] for row in changed),
            "automatic": {
                "before": sum(row["automatic_before"] for row in rows),
                "after": sum(row["automatic_after"] for row in rows),
            },
            "decisions": {"before": _count_decisions(rows, "before"), "after": _count_decisions(rows, "after")},
            "changes": changed,
            "values": differences(policy_from_dict(params["policy"]), policy_from_dict(params["draft"])),
        }


def differences(before: Policy, after: Policy) -> list[Row]:
    """Each figure that differs, with both values as text."""
    old_values = {figure.key: figure.value for figure in before.figures()}
    rows = []
    for figure in after.figures():
        old_value = old_values.get(figure.key)
        if figure.value != old_value and figure.key not in ("name", "overrides"):
            rows.append({"key": figure.key, "before": figure_text(old_value), "after": figure_text(figure.value)})
    return rows


def _decide_under(policy: Policy, inputs: Inputs) -> Decision:
    trip = replace(inputs.trip, policy=policy)
    return decide(replace(inputs, trip=trip))


def _is_automatic(decision: Decision) -> bool:
    return not left_to_staff(decision.decision, decision.inputs.trip)


def _has_changed(row: Row) -> bool:
    if row.get("open_km_before") != row.get("open_km_after"):
        return True
    return row["before"] != row["after"] or row["automatic_before"] != row["automatic_after"]


def _count_decisions(rows: list[Row], side: str) -> dict[str, int]:
    counts = Counter(row[side] for row in rows)
    return {name: counts[name] for name in DECISIONS}


def _cause_of_change(before: Decision, after: Decision) -> Row:
    """The worst finding on the stricter side that the milder side does not share, and its bridge."""
    milder, stricter = sorted((before, after), key=lambda decision: SEVERITY[decision.decision])
    shared = _standing_findings(milder)
    new = {key: finding for key, finding in _standing_findings(stricter).items() if key not in shared}
    if not new:
        return {}
    worst_key = max(new, key=lambda key: RANK[new[key].outcome])
    return {"bridge": worst_key[0], "finding": new[worst_key].as_dict()}


def _standing_findings(decision: Decision) -> dict[tuple[Any, ...], Finding]:
    """Those not overridden, by bridge code (None for the trip's own), check, code and outcome."""
    located: list[tuple[str | None, Finding]] = [(None, finding) for finding in decision.findings]
    for assessment in decision.bridges:
        located += [(assessment.bridge.code, finding) for finding in assessment.findings]
    return {
        (bridge_code, finding.check, finding.code, finding.outcome): finding
        for bridge_code, finding in located
        if not finding.overridden_by
    }
