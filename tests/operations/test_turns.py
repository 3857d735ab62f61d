"""How a worker shares its time. The jobs' lengths are given, so no clock is read."""

from datetime import timedelta
from itertools import groupby

import pytest
from django.utils import timezone

from jobs.kinds import Urgency
from jobs.models import Job
from jobs.queue import claim, enqueue
from jobs.turns import Turns
from permits.models import JobKind


def taken(seconds_of: dict[Urgency, float], jobs: int, turns: Turns | None = None) -> list[tuple[Urgency, int]]:
    """Each unbroken run of jobs, where these urgencies never run out of work."""
    turns = turns or Turns()
    done = []
    for _ in range(jobs):
        urgency = next(urgency for urgency in turns.order() if urgency in seconds_of)
        turns.count(urgency, seconds_of[urgency])
        done.append(urgency)
    return [(urgency, len(list(run))) for urgency, run in groupby(done)]


def test_floods_take_turns_with_the_most_urgent_first():
    floods = {Urgency.ROUTINE: 0.1, Urgency.NORMAL: 0.25, Urgency.HIGH: 0.125}
    assert taken(floods, 16) == [(Urgency.HIGH, 4), (Urgency.NORMAL, 2), (Urgency.ROUTINE, 2)] * 2


def test_a_request_waits_for_one_turn_however_long_rechecks_or_an_import_have_run():
    turns = Turns()
    turns.count(Urgency.NORMAL, 600)
    taken({Urgency.HIGH: 0.125}, 5, turns)
    assert taken({Urgency.HIGH: 0.125, Urgency.NORMAL: 0.1}, 4, turns) == [(Urgency.HIGH, 3), (Urgency.NORMAL, 1)]


def test_mail_that_times_out_sits_out_as_many_rounds_as_it_took_turns():
    runs = taken({Urgency.NORMAL: 0.5, Urgency.LOW: 10}, 53)
    assert runs == [(Urgency.NORMAL, 1), (Urgency.LOW, 1), (Urgency.NORMAL, 50), (Urgency.LOW, 1)]


@pytest.mark.django_db
def test_jobs_are_claimed_by_urgency_in_the_order_given_and_then_by_age():
    enqueue(JobKind.MAIL, 1)
    enqueue(JobKind.EVALUATE, 3, 2)
    enqueue(JobKind.RECHECK, 4, 5)
    assert claim([Urgency.NORMAL, Urgency.HIGH]).target == 3
    assert [claim().target for _ in range(4)] == [4, 5, 2, 1]


@pytest.mark.django_db
def test_a_message_waits_for_the_work_queued_before_it_but_only_for_a_minute():
    enqueue(JobKind.RECHECK, 1)
    enqueue(JobKind.MAIL, 2)
    assert claim([Urgency.LOW]) is None
    Job.objects.update(due_at=timezone.now() - timedelta(seconds=61))
    assert claim([Urgency.LOW]).target == 2
