import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User


class Study(models.Model):
    """One run of a long calculation. Its result holds codes and numbers, and is worded when it is shown."""

    class State(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    kind = models.CharField(max_length=32)
    params = models.JSONField()
    asked = models.JSONField(default=dict, help_text="The form as it was filled in.")
    basis = models.CharField(max_length=64, blank=True, help_text="Digest of the records when it started.")
    key = models.CharField(max_length=64, db_index=True, help_text="Digest of the kind, the params and the basis.")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    state = models.CharField(max_length=8, choices=State, default=State.RUNNING)
    result = models.JSONField(null=True)
    error = models.JSONField(null=True, help_text="The template and values of an InputError.")

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("study-run", args=[self.pk])


class StudyPart(models.Model):
    """What one worker takes at a time. Parts are deleted when their study ends."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="parts")
    task = models.JSONField(null=True)
    share_done = models.FloatField(default=0)
    finished = models.BooleanField(default=False)
    result = models.JSONField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.study_id} #{self.pk}"
