from typing import Any, Self, TypeVar

from django.conf import settings
from django.contrib.auth.models import AbstractUser, AnonymousUser
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from accounts.identifiers import format_tax_id


class Role(models.TextChoices):
    CARRIER = "carrier", _("Carrier")
    ANALYST = "analyst", _("Analyst")
    ENGINEER = "engineer", _("Bridge engineer")
    ADMINISTRATOR = "administrator", _("Administrator")
    INSPECTOR = "inspector", _("Roadside inspector")
    OWNER_STAFF = "owner_staff", _("Road owner's staff")
    OWNER_ENGINEER = "owner_engineer", _("Road owner's engineer")


STAFF_ROLES = (Role.ANALYST, Role.ENGINEER, Role.ADMINISTRATOR)
OWNER_ROLES = (Role.OWNER_STAFF, Role.OWNER_ENGINEER)
# By its label, since the cadastre imports the accounts and not the other way round.
ROAD_OWNER = "inventory.Owner"
_Record = TypeVar("_Record", bound=models.Model)


class CarrierRecords(models.QuerySet[_Record]):
    """Records that belong to a carrier. Each model names the way to it in `CARRIER_PATH`."""

    def visible_to(self, user: "Visitor") -> Self:
        """The one access rule: the office sees every carrier's records, a carrier its own, anyone else none.

        A model may name in `UNSENT` the rows that their carrier has not yet shown to the office.
        """
        if not isinstance(user, User) or not user.is_active:
            return self.none()
        if user.is_agency_staff:
            return self.exclude(getattr(self.model, "UNSENT", models.Q()))
        if user.is_carrier:
            model: Any = self.model
            return self.filter(**{model.CARRIER_PATH: user.carrier_id})
        return self.none()


class Carrier(models.Model):
    CARRIER_PATH = "pk"

    name = models.CharField(_("name or company name"), max_length=200)
    tax_id = models.CharField(_("CNPJ or CPF"), max_length=14, unique=True)
    rntrc = models.CharField("RNTRC", max_length=9, blank=True)
    phone = models.CharField(_("telephone"), max_length=30, blank=True)
    address = models.CharField(_("address"), max_length=300, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = CarrierRecords.as_manager()

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def formatted_tax_id(self) -> str:
        return format_tax_id(self.tax_id)


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=16, choices=Role, default=Role.CARRIER)
    carrier = models.ForeignKey(Carrier, models.PROTECT, null=True, blank=True, related_name="users")
    owner = models.ForeignKey(ROAD_OWNER, models.PROTECT, null=True, blank=True, related_name="users")
    language = models.CharField(_("language of e-mails"), max_length=8, choices=settings.LANGUAGES, default="pt-br")
    email_confirmed_at = models.DateTimeField(null=True, blank=True)
    times_removed = models.PositiveIntegerField(default=0, help_text="A session from before a removal never works.")

    class Meta:
        constraints = [
            models.UniqueConstraint(Lower("email"), condition=~models.Q(email=""), name="one_account_per_email"),
            models.CheckConstraint(
                condition=models.Q(role=Role.CARRIER) | models.Q(carrier=None), name="staff_have_no_carrier"
            ),
            models.CheckConstraint(
                condition=models.Q(role__in=OWNER_ROLES, owner__isnull=False)
                | (~models.Q(role__in=OWNER_ROLES) & models.Q(owner=None)),
                name="owner_roles_have_an_owner",
            ),
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def get_session_auth_hash(self) -> str:
        of_password = super().get_session_auth_hash()
        return f"{of_password}:{self.times_removed}" if self.times_removed else of_password

    def has_role(self, *roles: str) -> bool:
        """A superuser counts as an administrator, and a carrier's user needs a carrier."""
        return self.is_active and (
            (self.role in roles and (self.role != Role.CARRIER or self.carrier_id is not None))
            or (self.is_superuser and Role.ADMINISTRATOR in roles)
        )

    @property
    def is_agency_staff(self) -> bool:
        """Works in the agency's office: edits the cadastre and reviews requests."""
        return self.has_role(*STAFF_ROLES)

    @property
    def is_engineer(self) -> bool:
        """May sign presumptions, rulings and structural overrides. Being an administrator is not enough."""
        return self.has_role(Role.ENGINEER)

    @property
    def is_administrator(self) -> bool:
        return self.has_role(Role.ADMINISTRATOR)

    @property
    def is_inspector(self) -> bool:
        return self.has_role(Role.INSPECTOR)

    @property
    def is_carrier(self) -> bool:
        return self.has_role(Role.CARRIER)

    @property
    def is_road_owner(self) -> bool:
        """Works for another owner of roads, and answers its consultations."""
        return self.has_role(*OWNER_ROLES)

    @property
    def is_owner_engineer(self) -> bool:
        """May vouch for that owner's structures, and sign its approvals."""
        return self.has_role(Role.OWNER_ENGINEER)

    @property
    def holds_authority(self) -> bool:
        """Whoever takes over such an account can let a truck onto a bridge."""
        return self.is_agency_staff or self.is_inspector or self.is_road_owner

    @property
    def has_second_factor(self) -> bool:
        return hasattr(self, "second_factor")

    @property
    def needs_second_factor(self) -> bool:
        return settings.SECOND_FACTOR_REQUIRED and self.holds_authority


Visitor = User | AnonymousUser
