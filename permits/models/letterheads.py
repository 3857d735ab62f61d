from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from permits.models.decisions import Sealed


class Letterhead(Sealed):
    """One version of what the agency prints on its permits. A permit's face names the version that it was issued on."""

    TEXTS = ("name", "legal_basis", "conditions", "signatory", "signatory_title", "contact")
    SEALED = ("number", *TEXTS, "crest", "author_id")

    number = models.PositiveIntegerField(unique=True)
    name = models.CharField(_("agency's name"), max_length=200)
    legal_basis = models.TextField(_("legal basis"), max_length=2000, blank=True)
    conditions = models.TextField(_("standing conditions"), max_length=10_000, blank=True)
    signatory = models.CharField(_("signatory"), max_length=150, blank=True)
    signatory_title = models.CharField(_("signatory's post"), max_length=150, blank=True)
    contact = models.CharField(_("contact"), max_length=300, blank=True)
    crest = models.TextField(blank=True, help_text="A PNG, in base 64.")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-number"]

    def __str__(self) -> str:
        return f"{self.name} v{self.number}"

    @property
    def standing_conditions(self) -> list[str]:
        return [line.strip() for line in self.conditions.splitlines() if line.strip()]
