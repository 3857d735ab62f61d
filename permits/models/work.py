from datetime import timedelta

from django.db import models
from django.utils import timezone

from accounts.models import User


class Job(models.Model):
    """Work that is owed. It is written with the change that calls for it, and deleted only when it is done."""

    class Kind(models.TextChoices):
        EVALUATE = "evaluate"
        SURVEY = "survey"
        RECHECK = "recheck"
        MAIL = "mail"
        STUDY = "study"

    kind = models.CharField(max_length=16, choices=Kind)
    target = models.BigIntegerField(default=0, help_text="The id of the request, permit or user concerned.")
    data = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)
    due_at = models.DateTimeField(default=timezone.now, help_text="No worker may take it before: a lease, or a retry.")
    attempts = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["kind", "target"]), models.Index(fields=["due_at"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.target}"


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
