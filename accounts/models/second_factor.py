from django.db import models
from django.utils import timezone

from accounts.models.users import User


class SecondFactor(models.Model):
    """An account's authenticator app (RFC 6238). The row exists only once a first code has proved it."""

    user = models.OneToOneField(User, models.CASCADE, related_name="second_factor")
    encrypted_key = models.CharField(max_length=255)
    last_step = models.BigIntegerField(help_text="The time step of the last accepted code. Only later ones count.")
    recovery_salt = models.CharField(max_length=32, default="")
    recovery_digests = models.JSONField(default=list, help_text="Of the recovery codes that are still unused.")
    failures = models.PositiveIntegerField(default=0, help_text="Wrong codes since the last right one.")
    locked_until = models.DateTimeField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return str(self.user)

    @property
    def is_locked(self) -> bool:
        return self.locked_until is not None and timezone.now() < self.locked_until
