"""The office in figures: requests, the share decided automatically, time to decision and why requests are referred."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from permits.engine.findings import Finding
from permits.models import PermitRequest, Referral
from permits.studies import selectors
from permits.studies.selectors import FirstDecision
from permits.studies.services.calculation import Calculation, Json, Progress, Row, chunks

REQUESTS_PER_PART = 1000
STATUS_GROUPS = ("issued", "not_required", "denied", "open", "withdrawn")


class Dashboard(Calculation):
    """A part gives a row for each of its requests."""

    name = "dashboard"
    title = _("Dashboard")

    def split(self, params: Json) -> list[Any]:
        request_ids = selectors.submitted_requests(params).values_list("pk", flat=True)
        return chunks(list(request_ids), REQUESTS_PER_PART)

    def run(self, params: Json, task: Any, progress: Progress) -> list[Row]:
        requests = selectors.request_timelines(task)
        decisions = selectors.first_decisions(task)
        queued_ids = [request["pk"] for request in requests if request["queued_at"]]
        causes = {pk: _causes_of(result) for pk, result in selectors.first_referrals(queued_ids)}
        return [_request_row(request, decisions.get(request["pk"]), causes.get(request["pk"])) for request in requests]

    def merge(self, params: Json, results: list[Any]) -> Json:
        rows = [row for result in results for row in result]
        by_month = defaultdict(list)
        causes: Counter[str] = Counter()
        for row in rows:
            by_month[row["month"]].append(row)
            causes.update(row["causes"])
        referred = sum(bool(row["causes"]) for row in rows)
        commonest_first = sorted(causes.items(), key=lambda item: (-item[1], item[0]))
        return _figures(rows) | {
            "referred": referred,
            "months": [{"month": month} | _figures(by_month[month]) for month in sorted(by_month, reverse=True)],
            "causes": [
                {"cause": cause, "requests": count, "share": round(count / referred, 4)}
                for cause, count in commonest_first
            ],
        }


def _request_row(request: Json, decision: FirstDecision | None, finding_causes: list[str] | None) -> Row:
    submitted_at = timezone.localtime(request["submitted_at"], timezone.get_default_timezone())
    causes = []
    if _was_referred(request, decision):
        causes = finding_causes or [f"referral:{request['referral'] or Referral.POLICY}"]
    return {
        "month": f"{submitted_at:%Y-%m}",
        "group": "open" if request["status"] in PermitRequest.OPEN else request["status"],
        "wait_s": (decision.decided_at - request["submitted_at"]).total_seconds() if decision else None,
        "automatic": decision is not None and decision.automatic,
        "causes": causes,
    }


def _was_referred(request: Json, decision: FirstDecision | None) -> bool:
    """Whether it went to staff before its first answer. An appeal against an automatic answer comes after."""
    if request["queued_at"] is None:
        return False
    if decision is None or not decision.automatic:
        return True
    return request["queued_at"] <= decision.decided_at


def _causes_of(result: Json) -> list[str]:
    """Why a stored result is a referral."""
    causes = _stopping_causes(result["findings"], missing=[])
    for bridge in result["bridges"]:
        causes |= _stopping_causes(bridge["findings"], bridge["missing"])
    return sorted(causes)


def _stopping_causes(stored_findings: Sequence[Json], missing: Sequence[str]) -> set[str]:
    findings = map(Finding.from_dict, stored_findings)
    return {_cause(finding, missing) for finding in findings if finding.stops}


def _cause(finding: Finding, missing: Sequence[str]) -> str:
    if finding.code == "class_unknown":
        return finding.code
    if finding.check == "comparison" and missing:
        return "incomplete_record"
    return finding.check


def _figures(rows: Sequence[Row]) -> Row:
    """The counts, the automatic share and the waits of some requests."""
    groups = Counter(row["group"] for row in rows)
    decided = [row for row in rows if row["wait_s"] is not None]
    waits_s = [row["wait_s"] for row in decided]
    staff_waits_s = [row["wait_s"] for row in decided if not row["automatic"]]
    # One that waits in the queue is already known not to be automatic.
    is_automatic = [row["automatic"] for row in rows if row["wait_s"] is not None or row["causes"]]
    return {
        "requests": len(rows),
        **{group: groups[group] for group in STATUS_GROUPS},
        "automatic_share": round(sum(is_automatic) / len(is_automatic), 4) if is_automatic else None,
        "median_s": _percentile_s(waits_s, 50),
        "p90_s": _percentile_s(waits_s, 90),
        "staff_median_s": _percentile_s(staff_waits_s, 50),
    }


def _percentile_s(waits_s: Sequence[float], percent: int) -> float | None:
    """The median may fall between two waits. Any other percentile is a wait that some request had."""
    if not waits_s:
        return None
    method: Any = "linear" if percent == 50 else "inverted_cdf"
    return round(float(np.percentile(waits_s, percent, method=method)), 3)
