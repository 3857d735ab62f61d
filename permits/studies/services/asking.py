"""Asking for a study, which is answered by an earlier run, at once, or by the workers."""

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext

from accounts.audit import digest_of
from accounts.budget import BusyError, charge_this_call
from accounts.models import User
from analysis import InputError
from inventory.access import is_staff, may_read
from inventory.revision import revisions
from jobs.errands import errand, on_a_worker
from permits.engine import engine_version
from permits.models import Study
from permits.studies import selectors
from permits.studies.services import runs
from permits.studies.services.calculation import Calculation, Json
from permits.studies.services.kinds import calculation_named

MOST_DETAILED_BRIDGES = 5000
# Roughly, on one worker.
_PART_S = 2
_STUDY_ENDS_WITHIN_S = 30


def may_ask(calculation: Calculation, user: object) -> bool:
    return may_read(user) if calculation.public else is_staff(user)


def basis_of(calculation: Calculation) -> str:
    """A digest that changes whenever the answer to the same params could."""
    office = selectors.audit_head() if calculation.reads_requests else selectors.ruling_states()
    return digest_of([revisions(), office, engine_version()])


def ask(calculation: Calculation, params: Json, user: object, asked: Json, *, in_background: bool = False) -> Study:
    """The study, finished or running. `asked` is the question as it was typed.

    A quick answer is not saved and has no id. Where anyone may ask, a worker finds it while the caller waits.
    """
    basis = basis_of(calculation)
    key = runs.key_of(calculation.name, params, basis)
    if earlier := selectors.study_with_key(key):
        return earlier

    tasks = calculation.split(params)
    if in_background or len(tasks) > calculation.quick_parts:
        _refuse_if_queue_is_full(user)
        charge_this_call(len(tasks) * _PART_S)
        by = user if isinstance(user, User) else None
        return runs.start(calculation.name, params, by, basis=basis, asked=asked, tasks=tasks)

    result = (
        on_a_worker(whole_result, calculation.name, params)
        if calculation.public
        else calculation.at_once(params, tasks)
    )
    return Study(
        id=None,
        kind=calculation.name,
        params=params,
        basis=basis,
        key=key,
        state=Study.State.DONE,
        finished_at=timezone.now(),
        result=result,
    )


@errand
def whole_result(kind: str, params: Json) -> Json:
    return calculation_named(kind).at_once(params)


def detailed_result(calculation: Calculation, study: Study) -> Json:
    """A finished study's result in full, where that is small enough for one response."""
    if len(study.result.get("bridges", ())) > MOST_DETAILED_BRIDGES:
        raise InputError("Details are given for up to {most} bridges.", most=MOST_DETAILED_BRIDGES)
    return on_a_worker(with_details, calculation.name, study.params, study.result)


@errand
def with_details(kind: str, params: Json, result: Json) -> Json:
    return calculation_named(kind).with_details(params, result)


def _refuse_if_queue_is_full(user: object) -> None:
    """The public has a few places in the queue, and cannot take the staff's."""
    group = "staff" if is_staff(user) else "public"
    if selectors.running_study_count() >= settings.RUNNING_STUDIES[group]:
        raise BusyError(gettext("Too many studies are running. Try again when one has ended."), _STUDY_ENDS_WITHIN_S)
