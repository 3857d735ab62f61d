from django.db import models
from django.utils import timezone


class Job(models.Model):
    """Work that is owed. It is written with the change that calls for it, and deleted only when it is done."""

    kind = models.CharField(max_length=16, help_text="The name that an app registered.")
    target = models.BigIntegerField(default=0, help_text="The id of the record concerned.")
    data = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now, help_text="No worker may take it before: a lease, or a retry.")
    attempts = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        indexes = [
            models.Index(fields=["kind", "target"]),
            models.Index(fields=["kind", "id"]),
            models.Index(fields=["due_at"]),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.target}"


class Heartbeat(models.Model):
    """When a worker was last seen."""

    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.seen_at.isoformat()


class Errand(models.Model):
    """A function that a web call is waiting for a worker to run. The caller deletes it when it stops waiting."""

    class State(models.TextChoices):
        WAITING = "waiting"
        TAKEN = "taken"
        DONE = "done"
        RAISED = "raised"
        LOST = "lost"

    function = models.CharField(max_length=200)
    arguments_json = models.TextField()
    language = models.CharField(max_length=16, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=8, choices=State, default=State.WAITING)
    result_json = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.function}: {self.state}"
