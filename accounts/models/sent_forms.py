from django.db import models


class SentForm(models.Model):
    """A form that has been acted on, or is being. `accounts.sending_twice` keeps these for as long as a session."""

    key = models.CharField(max_length=64, primary_key=True)
    sent_at = models.DateTimeField(auto_now_add=True, db_index=True)
    answered_at = models.DateTimeField(null=True)
    sealed_answer = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return self.key
