from datetime import timedelta
from enum import StrEnum

from django.db import models

from accounts.models import User
from jobs.models import Job

__all__ = ["IdempotencyKey", "Job", "JobKind"]  # `Job` was released under this module's name.


class JobKind(StrEnum):
    """The kinds of job that `permits.tasks` registers, each with what its target is."""

    EVALUATE = "evaluate"  # a request
    REEVALUATE = "reevaluate"  # a request that waits for staff
    CHANGE = "change"  # the permit to go on after
    SURVEY = "survey"  # none
    SWEEP = "sweep"  # the permit to go on after
    RECHECK = "recheck"  # a permit that may have to stop
    REFRESH = "refresh"  # any other permit
    REMIND = "remind"  # none
    MAIL = "mail"  # a user
    BATCH = "batch"  # a batch
    EXPIRY = "expiry"  # none
    FLEET_MAIL = "fleet_mail"  # a user
    STUDY = "study"  # a part of a study


# While any of these is owed, what is stored on a permit may be behind the records.
RECHECKING_KINDS = (JobKind.CHANGE, JobKind.SURVEY, JobKind.SWEEP, JobKind.RECHECK, JobKind.REFRESH)


class IdempotencyKey(models.Model):
    """The answer that an API call got, kept so that repeating the call repeats nothing else."""

    KEPT = timedelta(days=7)

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint("user", "key", name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key
