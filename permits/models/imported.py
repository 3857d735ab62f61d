from datetime import date
from typing import Self

from django.db import models
from django.utils import timezone

from accounts.identifiers import format_tax_id
from accounts.models import User
from accounts.models.users import Visitor


class ImportedPermits(models.QuerySet["ImportedPermit"]):
    def visible_to(self, user: Visitor) -> Self:
        """As `CarrierRecords.visible_to`, but by CNPJ or CPF: the holder may register after the import."""
        if not isinstance(user, User):
            return self.none()
        if user.is_agency_staff:
            return self.all()
        return self.filter(tax_id=user.carrier.tax_id) if user.is_carrier and user.carrier else self.none()


class ImportedPermit(models.Model):
    """A permit issued elsewhere. It has no vehicle's figures and no decision, as it was never checked here."""

    number = models.CharField(max_length=60, unique=True, help_text="As its issuer wrote it.")
    carrier_name = models.CharField(max_length=200)
    tax_id = models.CharField(max_length=14, db_index=True)
    plates = models.JSONField(help_text="From the front.")
    plate_keys = models.TextField(help_text="The plates in their Mercosur form, parted by spaces, for look-ups.")
    route = models.TextField()
    valid_from = models.DateField()
    valid_until = models.DateField()
    conditions = models.TextField(blank=True)
    imported_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True)
    revoked_for = models.TextField(blank=True)
    reminded = models.BooleanField(default=False, help_text="Its holder has been told that it ends soon.")

    objects = ImportedPermits.as_manager()

    class Meta:
        ordering = ["valid_until", "pk"]
        constraints = [
            models.CheckConstraint(condition=models.Q(valid_until__gte=models.F("valid_from")), name="imported_dates")
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def last_day(self) -> date:
        return self.valid_until

    @property
    def formatted_tax_id(self) -> str:
        return format_tax_id(self.tax_id)
