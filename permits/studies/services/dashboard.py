"""The office in figures: requests, the share decided automatically, time to decision and why requests are referred."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.db.models import Min
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.engine.findings import Finding
from permits.models import DecisionRecord, Evaluation, PermitRequest, Referral, Status
from permits.studies.forms.base import PeriodForm
from permits.studies.presentation.layout import (
    BLANK,
    Bar,
    Chart,
    Column,
    Report,
    Row,
    Table,
    figure,
    share,
    tenths,
    whole,
)
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Progress, chunks
from permits.studies.services.demand import submitted
from permits.wording.words import check_label

REQUESTS_PER_PART = 1000
MOST_MONTHS, MOST_CAUSES = 12, 8
_GROUPS = ("issued", "not_required", "denied", "open", "withdrawn")


class DashboardForm(PeriodForm):
    main_fields = ("since", "until")


class Dashboard(Question):
    """Requests, the share decided automatically, time to decision, and the commonest causes of referral."""

    name = "dashboard"
    title = _("Dashboard")
    lead = _("How many requests come, how many need nobody, how long they wait, and why.")
    form_class = DashboardForm
    template = "studies/dashboard.html"

    def split(self, params: Json) -> list[Any]:
        return chunks(list(submitted(params).values_list("pk", flat=True)), REQUESTS_PER_PART)

    def run(self, params: Json, task: Any, progress: Progress) -> list[Row]:
        requests = PermitRequest.objects.filter(pk__in=task)
        # An appeal or an amendment comes after the carrier has had an answer.
        answers = DecisionRecord.objects.filter(request__in=task, round=1)
        decided = {pk: (at, by) for pk, at, by in answers.values_list("request", "created_at", "decided_by")}
        causes, rows = _causes(list(requests.filter(queued_at__isnull=False).values_list("pk", flat=True))), []
        for pk, status, sent, queued, referral in requests.values_list(
            "pk", "status", "submitted_at", "queued_at", "referral"
        ):
            at, by = decided.get(pk, (None, None))
            referred = queued is not None and (at is None or by is not None or queued <= at)
            rows.append(
                {
                    "month": f"{timezone.localtime(sent, timezone.get_default_timezone()):%Y-%m}",
                    "group": "open" if status in PermitRequest.OPEN else status,
                    "wait_s": at and sent and (at - sent).total_seconds(),
                    "automatic": at is not None and by is None,
                    "causes": (causes.get(pk) or [f"referral:{referral or Referral.POLICY}"]) if referred else [],
                }
            )
        return rows

    def merge(self, params: Json, results: list[Any]) -> Json:
        rows, by_month = [row for result in results for row in result], defaultdict(list)
        for row in rows:
            by_month[row["month"]].append(row)
        referred = sum(bool(row["causes"]) for row in rows)
        causes = Counter(cause for row in rows for cause in row["causes"])
        return _figures(rows) | {
            "referred": referred,
            "months": [{"month": month} | _figures(by_month[month]) for month in sorted(by_month, reverse=True)],
            "causes": [
                {"cause": cause, "requests": count, "share": round(count / referred, 4)}
                for cause, count in sorted(causes.items(), key=lambda item: (-item[1], item[0]))
            ],
        }

    def report(self, params: Json, result: Json) -> Report:
        labels = {group: gettext("Waiting") if group == "open" else str(Status(group).label) for group in _GROUPS}
        automatic, requests = gettext("Decided automatically"), figure("requests", gettext("Requests"))
        times = {
            "median_s": gettext("Median time to decision"),
            "p90_s": gettext("Nine in ten within"),
            "staff_median_s": gettext("Median when staff decide"),
        }
        months = [
            Column("month", gettext("Month")),
            requests,
            *(figure(group, label) for group, label in labels.items()),
            figure("automatic_share", automatic, share),
            figure("median_s", times["median_s"], _duration),
        ]
        causes = [
            Column("cause", gettext("Cause"), _cause_label),
            requests,
            figure("share", gettext("Of referrals"), share),
        ]
        by_month = [Bar(row["month"], [row[g] for g in _GROUPS], whole(row["requests"])) for row in result["months"]]
        by_cause = [
            Bar(_cause_label(row["cause"]), [row["requests"]], whole(row["requests"])) for row in result["causes"]
        ]
        series = list(zip(labels.values(), ("issue", "not_required", "deny", "refer", "faint"), strict=True))
        return Report(
            stats=[
                (whole(result["requests"]), gettext("Requests")),
                (whole(result["open"]), labels["open"]),
                (BLANK if result["automatic_share"] is None else share(result["automatic_share"]), automatic),
                *((BLANK if result[key] is None else _duration(result[key]), label) for key, label in times.items()),
            ],
            tables=[
                Table(
                    "months",
                    gettext("By month"),
                    months,
                    result["months"],
                    gettext("No request was sent in this period."),
                ),
                Table("causes", gettext("Causes of referral"), causes, result["causes"]),
            ],
            charts=[
                Chart(gettext("By month"), by_month[:MOST_MONTHS][::-1], series),
                Chart(gettext("Causes of referral"), by_cause[:MOST_CAUSES]),
            ],
            notes=[
                gettext(
                    "Shares and times are of first decisions, before any appeal. A referral may have several causes."
                )
            ],
        )


def _causes(request_ids: Sequence[int]) -> dict[int, list[str]]:
    """From each request's first evaluation, where that was a referral."""
    first = Evaluation.objects.filter(request__in=request_ids).values("request").annotate(first=Min("pk"))
    referrals = Evaluation.objects.filter(pk__in=first.order_by().values("first"), outcome="refer")
    found = {}
    for pk, text in referrals.values_list("request", "result_json").iterator(50):
        result = json.loads(text)
        places: list[tuple[Any, list[str]]]
        places = [(result["findings"], []), *((bridge["findings"], bridge["missing"]) for bridge in result["bridges"])]
        stopping = ((f, missing) for findings, missing in places for f in map(Finding.from_dict, findings) if f.stops)
        found[pk] = sorted({_cause(finding, missing) for finding, missing in stopping})
    return found


def _cause(finding: Finding, missing: Sequence[str]) -> str:
    if finding.code == "class_unknown":
        return finding.code
    return "incomplete_record" if finding.check == "comparison" and missing else finding.check


def _cause_label(cause: str) -> str:
    if cause.startswith("referral:"):
        return str(Referral(cause.removeprefix("referral:")).label)
    own = {"class_unknown": gettext("Design class unknown"), "incomplete_record": gettext("Incomplete record")}
    return own.get(cause) or check_label(cause)


def _figures(rows: Sequence[Row]) -> Row:
    decided, groups = [row for row in rows if row["wait_s"] is not None], Counter(row["group"] for row in rows)
    waits_s, by_staff_s = [row["wait_s"] for row in decided], [row["wait_s"] for row in decided if not row["automatic"]]
    # One that waits in the queue is already known not to be automatic.
    sorted_out = [row["automatic"] for row in rows if row["wait_s"] is not None or row["causes"]]
    return {
        "requests": len(rows),
        **{group: groups[group] for group in _GROUPS},
        "automatic_share": round(sum(sorted_out) / len(sorted_out), 4) if sorted_out else None,
        "median_s": _within(waits_s, 50),
        "p90_s": _within(waits_s, 90),
        "staff_median_s": _within(by_staff_s, 50),
    }


def _within(waits_s: Sequence[float], percent: int) -> float | None:
    method: Any = "linear" if percent == 50 else "inverted_cdf"
    return round(float(np.percentile(waits_s, percent, method=method)), 3) if waits_s else None


def _duration(seconds: float) -> str:
    size, unit = next(
        ((size, unit) for size, unit in ((86400, "d"), (3600, "h"), (60, "min")) if seconds >= size), (1, "s")
    )
    return f"{tenths(seconds / size)} {unit}"
