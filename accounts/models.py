from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    CARRIER = "carrier", _("Carrier")
    ANALYST = "analyst", _("Analyst")
    ENGINEER = "engineer", _("Bridge engineer")
    ADMINISTRATOR = "administrator", _("Administrator")
    INSPECTOR = "inspector", _("Roadside inspector")


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=16, choices=Role, default=Role.CARRIER)

    @property
    def is_agency_staff(self) -> bool:
        """Works in the agency's office: edits the cadastre and reviews requests."""
        return self.is_superuser or self.role in {Role.ANALYST, Role.ENGINEER, Role.ADMINISTRATOR}

    @property
    def is_engineer(self) -> bool:
        """May sign presumptions, rulings and structural overrides. Being an administrator is not enough."""
        return self.role == Role.ENGINEER
