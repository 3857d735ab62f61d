"""Deciding the sample trips as things stand, and again as if each candidate act were done."""

from collections import Counter
from dataclasses import replace
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.audit import plain
from accounts.models import User
from analysis import InputError
from inventory.importers.files.table import Table
from inventory.network.snapshot import current
from permits.engine import Decision, decide
from permits.engine.policies import policy_from_dict
from permits.models import Study
from permits.models.issued import agency_today
from permits.routing.presentation.trip_table import stops_of
from permits.routing.services.trip_table import decide_rows
from permits.selectors import current_policy
from permits.setup import selectors
from permits.setup.services.acts import SURVEY, Supposition, candidates
from permits.studies.services.asking import ask, basis_of
from permits.studies.services.calculation import Calculation, Json, Progress, chunks

AS_IT_STANDS = ""
ALL_TOGETHER = "together"
NOT_CHECKED = "not_checked"
_OWNERS_TRIED = 3
_TRIPS_A_PART = 10  # a worker takes nothing else during a part
_UNSURVEYED_KM_IGNORED = 0.01


class Measuring(Calculation):
    """Its result has a tally for each act: of decisions, and of the trips that each check stops."""

    name = "setup"
    title = _("Set-up")
    reads_requests = False

    def split(self, params: Json) -> list[Any]:
        snapshot = current()
        trips = selectors.sample_trips(snapshot, params["trips"], params["seed"])
        if not trips:
            raise InputError("There are no roads on record yet. Import a road file first.")
        recorded = selectors.on_record(snapshot)
        acts = candidates(
            params["supposed"],
            policy_from_dict(params["policy"]),
            selectors.owners_most_met(snapshot, trips, _OWNERS_TRIED),
            is_surveyed=recorded["own_km"] - recorded["surveyed_km"] < _UNSURVEYED_KM_IGNORED,
        )
        tried = {AS_IT_STANDS: [], **{act: [act] for act in acts}}
        if len(acts) > 1:
            tried[ALL_TOGETHER] = acts
        return [
            {"key": key, "acts": [*params["supposed"], *added], "trips": part}
            for key, added in tried.items()
            for part in chunks(trips, _TRIPS_A_PART)
        ]

    def run(self, params: Json, task: Any, progress: Progress) -> Json:
        supposition = Supposition(task["acts"], params["design_class"])
        trip = supposition.trip(
            params["vehicle"], date.fromisoformat(params["day"]), policy_from_dict(params["policy"])
        )
        decisions: Counter[str] = Counter()
        causes: Counter[str] = Counter()
        for done, row in enumerate(decide_rows(trip, Table.of(task["trips"])), 1):
            if row.routed is None:
                decisions[NOT_CHECKED] += 1
            else:
                decision = _as_if_surveyed(row.routed.decision) if SURVEY in task["acts"] else row.routed.decision
                decisions[decision.decision] += 1
                if decision.decision == "refer":
                    causes.update({finding.check for finding in stops_of(decision)})
            progress(done, len(task["trips"]))
        return {"key": task["key"], "acts": task["acts"], "decisions": dict(decisions), "causes": dict(causes)}

    def merge(self, params: Json, results: list[Any]) -> Json:
        tallies: dict[str, Json] = {}
        for part in results:
            tally = tallies.setdefault(part["key"], part | {"decisions": Counter(), "causes": Counter()})
            tally["decisions"].update(part["decisions"])
            tally["causes"].update(part["causes"])
        return {"tallies": list(tallies.values())}

    def result_url(self, study_id: Any) -> str:
        return f"{reverse('setup')}?study={study_id}"


def measure(*, by: User, asked: Json) -> Study:
    """An earlier run on the same records, or a new one for the workers. `asked` is what the set-up form gives."""
    calculation = Measuring()
    # An office that is setting up changes its records faster than they are measured.
    running = Study.objects.filter(kind=calculation.name, state=Study.State.RUNNING, created_by=by)
    running.exclude(basis=basis_of(calculation)).delete()
    return ask(calculation, _params(asked), by, asked, in_background=True)


def is_stale(study: Study) -> bool:
    return study.basis != basis_of(Measuring()) or study.params != _params(study.asked)


def _params(asked: Json) -> Json:
    return plain(asked | {"day": agency_today(), "policy": current_policy().as_dict()})


def _as_if_surveyed(decision: Decision) -> Decision:
    """On the route that was found without the survey, and as if it turned up no other bridge."""
    scan = decision.inputs.scan
    problems = tuple(problem for problem in scan.problems if problem.kind != "unsurveyed")
    return decide(replace(decision.inputs, scan=replace(scan, problems=problems)))
