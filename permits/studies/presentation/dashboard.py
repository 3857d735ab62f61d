"""The office's figures as tables and charts."""

from collections.abc import Callable

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.models import Referral, Status
from permits.studies.forms.history import DashboardForm
from permits.studies.presentation.layout import (
    BLANK,
    Bar,
    Chart,
    Column,
    Layout,
    Table,
    count_bar,
    number_column,
    share,
    tenths,
    whole,
)
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Row
from permits.studies.services.dashboard import STATUS_GROUPS, Dashboard
from permits.wording.words import check_label

MOST_MONTHS = 12
MOST_CAUSES = 8
_TONES = {"issued": "issue", "not_required": "not_required", "denied": "deny", "open": "refer", "withdrawn": "faint"}
_UNITS_S = {"d": 86400, "h": 3600, "min": 60}


class DashboardQuestion(Question):
    """Requests, the share decided automatically, time to decision, and the commonest causes of referral."""

    calculation = Dashboard()
    form_class = DashboardForm
    lead = _("How many requests come, how many need nobody, how long they wait, and why.")
    template = "studies/dashboard.html"

    def layout(self, params: Json, result: Json) -> Layout:
        note = gettext(
            "Shares and times are of first decisions, before any appeal. A referral may have several causes."
        )
        return Layout(
            stats=[
                (whole(result["requests"]), gettext("Requests")),
                (whole(result["open"]), _group_label("open")),
                (_if_known(share, result["automatic_share"]), gettext("Decided automatically")),
                (_if_known(_duration, result["median_s"]), gettext("Median time to decision")),
                (_if_known(_duration, result["p90_s"]), gettext("Nine in ten within")),
                (_if_known(_duration, result["staff_median_s"]), gettext("Median when staff decide")),
            ],
            tables=[_months_table(result["months"]), _causes_table(result["causes"])],
            charts=[_months_chart(result["months"]), _causes_chart(result["causes"])],
            notes=[note],
        )


def _months_table(months: list[Row]) -> Table:
    columns = [
        Column("month", gettext("Month")),
        number_column("requests", gettext("Requests")),
        *(number_column(group, _group_label(group)) for group in STATUS_GROUPS),
        number_column("automatic_share", gettext("Decided automatically"), share),
        number_column("median_s", gettext("Median time to decision"), _duration),
    ]
    return Table("months", gettext("By month"), columns, months, gettext("No request was sent in this period."))


def _causes_table(causes: list[Row]) -> Table:
    columns = [
        Column("cause", gettext("Cause"), _cause_label),
        number_column("requests", gettext("Requests")),
        number_column("share", gettext("Of referrals"), share),
    ]
    return Table("causes", gettext("Causes of referral"), columns, causes)


def _months_chart(latest_first: list[Row]) -> Chart:
    bars = []
    for row in reversed(latest_first[:MOST_MONTHS]):
        counts = [row[group] for group in STATUS_GROUPS]
        bars.append(Bar(row["month"], counts, whole(row["requests"])))
    series = [(_group_label(group), _TONES[group]) for group in STATUS_GROUPS]
    return Chart(gettext("By month"), bars, series)


def _causes_chart(causes: list[Row]) -> Chart:
    bars = [count_bar(_cause_label(row["cause"]), row["requests"]) for row in causes[:MOST_CAUSES]]
    return Chart(gettext("Causes of referral"), bars)


def _group_label(group: str) -> str:
    return gettext("Waiting") if group == "open" else str(Status(group).label)


def _cause_label(cause: str) -> str:
    if cause.startswith("referral:"):
        return str(Referral(cause.removeprefix("referral:")).label)
    labels = {"class_unknown": gettext("Design class unknown"), "incomplete_record": gettext("Incomplete record")}
    return labels.get(cause) or check_label(cause)


def _if_known(show: Callable[[float], str], value: float | None) -> str:
    return BLANK if value is None else show(value)


def _duration(seconds: float) -> str:
    for unit, unit_s in _UNITS_S.items():
        if seconds >= unit_s:
            return f"{tenths(seconds / unit_s)} {unit}"
    return f"{tenths(seconds)} s"
