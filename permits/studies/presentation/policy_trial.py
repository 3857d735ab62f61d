"""What a draft policy changes, as tables and a chart."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from permits.engine.findings import Finding
from permits.studies.forms.history import PolicyTrialForm
from permits.studies.presentation.columns import request_url, verdict_column
from permits.studies.presentation.layout import BLANK, Bar, Chart, Column, Layout, Table, share, whole, yes_or_no
from permits.studies.presentation.question import Question
from permits.studies.services.calculation import Json, Row
from permits.studies.services.policy_trial import SEVERITY, PolicyTrial
from permits.wording.words import verdict_label


class PolicyTrialQuestion(Question):
    """Replay past requests under a draft policy, and list the decisions that change."""

    calculation = PolicyTrial()
    form_class = PolicyTrialForm
    lead = _("Past requests decided again under a draft policy. Nothing is published, and no permit changes.")
    by_post = True

    def layout(self, params: Json, result: Json) -> Layout:
        note = gettext(
            "Each request keeps the dates and bridge records of its last evaluation. Overrides by staff are left out."
        )
        return Layout(
            stats=[
                (whole(result["requests"]), gettext("Requests")),
                (whole(result["stricter"]), gettext("Stricter under the draft")),
                (whole(result["milder"]), gettext("Milder under the draft")),
                (_automatic_shares(result), gettext("Decided automatically")),
            ],
            tables=[_changes_table(result["changes"]), _values_table(result["values"])],
            charts=[_decisions_chart(result)],
            notes=[note],
        )


def _side_labels() -> dict[str, str]:
    return {"before": gettext("In force"), "after": gettext("Under the draft")}


def _automatic_shares(result: Json) -> str:
    if not result["requests"]:
        return BLANK
    before = result["automatic"]["before"] / result["requests"]
    after = result["automatic"]["after"] / result["requests"]
    return f"{share(before)} → {share(after)}"


def _changes_table(changes: list[Row]) -> Table:
    columns = [
        Column("request", gettext("Request"), "#{}".format, link=request_url),
        Column("carrier", gettext("Carrier")),
        Column("vehicle", gettext("Vehicle")),
        *(verdict_column(side, label) for side, label in _side_labels().items()),
        Column("automatic_after", gettext("Decided automatically"), yes_or_no),
        Column("bridge", gettext("Bridge")),
        Column("finding", gettext("Reason"), lambda finding: Finding.from_dict(finding).message),
    ]
    return Table("changes", gettext("What changes"), columns, changes, gettext("Nothing changes."))


def _values_table(values: list[Row]) -> Table:
    sides = [Column(side, label) for side, label in _side_labels().items()]
    return Table("values", gettext("Values that differ"), [Column("key", gettext("Value")), *sides], values)


def _decisions_chart(result: Json) -> Chart:
    bars = []
    if result["requests"]:
        for side, label in _side_labels().items():
            counts = [result["decisions"][side][decision] for decision in SEVERITY]
            bars.append(Bar(label, counts, whole(result["requests"])))
    series = [(verdict_label(decision), decision) for decision in SEVERITY]
    return Chart(gettext("Decisions"), bars, series)
