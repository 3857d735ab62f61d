import secrets

from django.db import models

from accounts.models import CarrierRecords, User
from permits.models.requests import PermitRequest, Status


def stored_name(record: models.Model, typed_name: str) -> str:
    """Nothing that a user typed reaches the file system."""
    name = secrets.token_hex(16)
    return f"documents/{name[:2]}/{name}"


class StoredFile(models.Model):
    file = models.FileField(upload_to=stored_name)
    filename = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    size_bytes = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        abstract = True


class Attachment(StoredFile):
    CARRIER_PATH = "request__carrier"
    UNSENT = models.Q(request__status=Status.DRAFT)

    request = models.ForeignKey(PermitRequest, models.CASCADE, related_name="attachments")
    document = models.CharField(max_length=40, blank=True, help_text="The required document that it is, by name.")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.filename
