"""A measurement as the set-up page shows it: each act under its step, and the one to take next."""

import shlex
from collections import defaultdict
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from permits.models import Study
from permits.setup.services import acts
from permits.setup.services.measuring import ALL_TOGETHER, AS_IT_STANDS, NOT_CHECKED
from permits.studies.presentation.layout import Column, Table
from permits.wording.formatting import local_number
from permits.wording.summaries import percent
from permits.wording.words import check_label

SAMPLE_FILE = "setup-trips.csv"


@dataclass(frozen=True)
class Act:
    """`step` is where the page lists it."""

    step: str
    title: str
    caution: str


def describe(key: str, design_class: str) -> Act:
    if key == acts.SURVEY:
        caution = _("Only where every structure is on record. Estimated on the routes found without it.")
        return Act("bridges", _("Declare the agency's roads surveyed"), caution)
    if key == acts.CLASS:
        title = _("Presume class {name} where none is on record").format(name=design_class)
        caution = _("An engineer signs it, on evidence. A weaker bridge would pass unseen.")
        return Act("presumptions", title, caution)
    if key == acts.AGENCY_APPROVES:
        caution = _("An engineer signs it, and so vouches for every structure there that lacks data.")
        return Act("approvals", _("Approve the agency's roads for this vehicle"), caution)
    if key == acts.CANTILEVERS:
        title = _("Presume no end cantilever under {length} m").format(length=local_number(acts.SHORT_CANTILEVER_M))
        return Act("policy", title, _("For an engineer to judge. A bridge that has one would pass unseen."))
    if key == acts.LEGAL_TRAFFIC:
        caution = _("It says that the permit adds no new peak, not that the bridge is safe.")
        return Act("policy", _("Compare with legal traffic on short bridges that have no class"), caution)
    if key == acts.OTHERS_APPROVE:
        caution = _("Each signs for itself. Until then, its trips wait for its consent one by one.")
        return Act("owners", _("Get every other owner's approval of this vehicle"), caution)
    title = _("Get the approval of {owner}").format(owner=key.removeprefix(acts.APPROVAL))
    return Act("owners", title, "")


@dataclass(frozen=True)
class Outcome:
    """What the sample comes to with one more act, or with none."""

    tally: dict[str, Any]
    study: Study

    def _count(self, *decisions: str) -> int:
        return sum(self.tally["decisions"].get(name, 0) for name in decisions)

    @property
    def issued(self) -> int:
        return self._count("issue", "issue_with_conditions", "not_required")

    @property
    def denied(self) -> int:
        return self._count("deny")

    @property
    def referred(self) -> int:
        return self._count("refer")

    @property
    def not_checked(self) -> int:
        return self._count(NOT_CHECKED)

    @property
    def decided(self) -> int:
        return self.issued + self.denied

    @property
    def share(self) -> str:
        return percent(self.decided / self.study.params["trips"])

    @property
    def causes(self) -> list[tuple[str, int]]:
        """Each check that refers trips, with how many."""
        commonest = sorted(self.tally["causes"].items(), key=lambda item: (-item[1], item[0]))
        return [(check_label(check), count) for check, count in commonest]

    @property
    def merit(self) -> tuple[int, int, int]:
        """A trip often has several causes, so an act that decides none may still clear the way for the next."""
        return self.decided, self.issued, -sum(self.tally["causes"].values())

    @property
    def act(self) -> Act:
        return describe(self.tally["key"], self.study.params["design_class"])

    @property
    def supposing_url(self) -> str:
        return setup_url(self.study.asked | {"supposed": self.tally["acts"]})

    @property
    def command(self) -> str:
        """The one that gives these figures, if any does."""
        params = self.study.params
        options = acts.Supposition(self.tally["acts"], params["design_class"]).options()
        if options is None:
            return ""
        words = ["travessia", "check", "--vehicle", params["vehicle"], "--trips", SAMPLE_FILE, "--date", params["day"]]
        return shlex.join([*words, *options])


def setup_url(asked: dict[str, Any], name: str = "setup") -> str:
    return f"{reverse(name)}?{urlencode(asked, doseq=True)}"


def measured(study: Study) -> dict[str, Any]:
    """For the template, of a finished study."""
    outcomes = {tally["key"]: Outcome(tally, study) for tally in study.result["tallies"]}
    now = outcomes.pop(AS_IT_STANDS)
    together = outcomes.pop(ALL_TOGETHER, None)
    by_step = defaultdict(list)
    for outcome in outcomes.values():
        by_step[outcome.act.step].append(outcome)
    best = max(outcomes.values(), key=lambda outcome: outcome.merit, default=now)
    return {
        "now": now,
        "together": together,
        "by_step": dict(by_step),
        "best": best if best.merit > now.merit else None,
    }


def supposed_acts(asked: dict[str, Any]) -> list[tuple[Act, str]]:
    """Each with the page's address without it."""
    return [
        (describe(key, asked["design_class"]), setup_url(asked | {"supposed": sorted({*asked["supposed"]} - {key})}))
        for key in asked["supposed"]
    ]


def sample_table(trips: list[dict[str, str]]) -> Table:
    return Table("trips", "", [Column("from", ""), Column("to", "")], trips)
