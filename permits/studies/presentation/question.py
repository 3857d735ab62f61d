"""A study that people can ask for, and how an answer is found: from memory, at once, or by the workers."""

from abc import ABC, abstractmethod
from threading import Lock
from typing import Any

from cachetools import LRUCache
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from accounts.audit import digest_of
from accounts.models import AuditEntry, User
from analysis import InputError
from inventory.access import is_staff, may_read
from inventory.revision import revisions
from permits.engine import engine_version
from permits.models import RulingRecord, Study
from permits.studies.forms.base import StudyForm
from permits.studies.presentation.layout import Report
from permits.studies.services import runs
from permits.studies.services.calculation import KINDS, Json, Work, work_named

_recent: LRUCache[str, Study] = LRUCache(maxsize=8)
_lock = Lock()


class Question(Work, ABC):
    lead: Any  # one sentence under the title
    form_class: type[StudyForm]
    template = "studies/page.html"
    by_post = False  # for a question too long for an address
    quick_parts = 2  # up to so many, it is answered while the caller waits
    reads_requests = True

    @abstractmethod
    def report(self, params: Json, result: Json) -> Report: ...

    def other_format(self, name: str, study: Study, request: HttpRequest) -> HttpResponse | None:
        return None

    def in_full(self, params: Json, result: Json) -> Json:
        """The result with whatever is left out of it for being bulky."""
        return result

    @property
    def url(self) -> str:
        return reverse(f"study-{self.name}")

    def basis(self) -> str:
        """Changes whenever the answer to the same params could. Every act of the office is in the audit trail."""
        if self.reads_requests:
            office: Any = AuditEntry.objects.values_list("digest", flat=True).first()
        else:
            office = list(RulingRecord.objects.order_by("pk").values_list("pk", "state"))
        return digest_of([revisions(), office, engine_version()])


def questions() -> list[Question]:
    return [work for work in map(work_named, KINDS) if isinstance(work, Question)]


def may_ask(work: Work, user: object) -> bool:
    return may_read(user) if work.public else is_staff(user)


def ask(question: Question, params: Json, user: object, asked: Json | None = None) -> Study:
    """A quick answer is not saved, so that reading never waits for the database's writers."""
    basis = question.basis()
    key = runs.key_of(question.name, params, basis)
    with _lock:
        study = _recent.get(key)
    if study := study or Study.objects.filter(key=key).exclude(state=Study.State.FAILED).first():
        return study
    tasks = question.split(params)
    if question.by_post or len(tasks) > question.quick_parts:
        _make_room(user)
        by = user if isinstance(user, User) else None
        return runs.start(question.name, params, by, basis=basis, asked=asked, tasks=tasks)
    result = question.at_once(params, tasks)
    done = {"state": Study.State.DONE, "finished_at": timezone.now(), "result": result}
    study = Study(id=None, kind=question.name, params=params, basis=basis, key=key, **done)
    with _lock:
        _recent[key] = study
    return study


def _make_room(user: object) -> None:
    """The public has a few places in the queue, and cannot take the staff's."""
    running, group = Study.objects.filter(state=Study.State.RUNNING), "staff" if is_staff(user) else "public"
    if running.count() >= settings.RUNNING_STUDIES[group]:
        raise InputError("Too many studies are running. Try again when one has ended.")
