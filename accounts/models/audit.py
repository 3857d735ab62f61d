from typing import Any, NoReturn

from django.db import IntegrityError, models
from django.utils.translation import gettext_lazy as _

from accounts.models.users import User


class Event(models.TextChoices):
    CARRIER_REGISTERED = "carrier_registered", _("Carrier registered")
    CARRIER_CHANGED = "carrier_changed", _("Carrier's details changed")
    USER_INVITED = "user_invited", _("Invitation sent")
    INVITATION_CANCELLED = "invitation_cancelled", _("Invitation cancelled")
    USER_JOINED = "user_joined", _("Invitation accepted")
    USER_CHANGED = "user_changed", _("Role or access changed")
    EMAIL_CONFIRMED = "email_confirmed", _("E-mail address confirmed")
    EMAIL_CHANGED = "email_changed", _("E-mail address changed")
    EMAIL_RELEASED = "email_released", _("A removed account's address was given to another")
    TOKEN_CREATED = "token_created", _("API token created")
    TOKEN_REVOKED = "token_revoked", _("API token revoked")
    PASSWORD_CHANGED = "password_changed", _("Password changed")
    SECOND_FACTOR_ADDED = "second_factor_added", _("Two-step verification turned on")
    SECOND_FACTOR_REMOVED = "second_factor_removed", _("Two-step verification removed")
    SECOND_FACTOR_LOCKED = "second_factor_locked", _("Sign-in locked after wrong codes")
    RECOVERY_CODE_USED = "recovery_code_used", _("Recovery code used")
    RECOVERY_CODES_RENEWED = "recovery_codes_renewed", _("Recovery codes replaced")
    REQUEST_SUBMITTED = "request_submitted", _("Request submitted")
    REQUEST_EVALUATED = "request_evaluated", _("Route evaluated")
    REQUEST_REFERRED = "request_referred", _("Sent for review")
    REQUEST_ASSIGNED = "request_assigned", _("Reviewer changed")
    REQUEST_QUESTIONED = "request_questioned", _("Information requested")
    REQUEST_ANSWERED = "request_answered", _("Question answered")
    REQUEST_APPEALED = "request_appealed", _("Review of the denial requested")
    REQUEST_WITHDRAWN = "request_withdrawn", _("Request withdrawn")
    REQUEST_DENIED = "request_denied", _("Request denied")
    REQUEST_NOT_REQUIRED = "request_not_required", _("No permit required")
    OWNER_ASKED = "owner_asked", _("Road owner asked for consent")
    OWNER_REMINDED = "owner_reminded", _("Road owner reminded")
    OWNER_OVERDUE = "owner_overdue", _("Road owner has not answered in time")
    OWNER_CONSENTED = "owner_consented", _("Road owner consented")
    OWNER_PROPOSED = "owner_proposed", _("Road owner proposed another way")
    OWNER_REFUSED = "owner_refused", _("Road owner refused")
    CONSENT_CARRIED = "consent_carried", _("An earlier consent covers this trip")
    CONSENT_WITHDRAWN = "consent_withdrawn", _("Road owner withdrew its consent")
    CONDITION_LIFTED = "condition_lifted", _("Road owner lifted a condition")
    CONSULTATION_CLOSED = "consultation_closed", _("Road owner's answer is no longer needed")
    ATTACHMENT_ADDED = "attachment_added", _("Attachment added")
    REQUEST_APPROVED = "request_approved", _("Approved, subject to payment")
    FEE_CHARGED = "fee_charged", _("Fee to be paid")
    FEE_UNDERPAID = "fee_underpaid", _("Part of the fee is still to be paid")
    FEE_PAID = "fee_paid", _("Fee paid")
    FEE_WAIVED = "fee_waived", _("Fee waived")
    FEE_EXPIRED = "fee_expired", _("Fee not paid in time")
    PAYMENT_RECORDED = "payment_recorded", _("Payment recorded")
    PAYMENT_MATCHED = "payment_matched", _("Payment matched to a slip")
    PAYMENT_SET_ASIDE = "payment_set_aside", _("Payment set aside")
    REFUND_RECORDED = "refund_recorded", _("Refund recorded")
    PERMIT_ISSUED = "permit_issued", _("Permit issued")
    PERMIT_RECHECKED = "permit_rechecked", _("Permit checked again")
    PERMIT_SUSPENDED = "permit_suspended", _("Permit suspended")
    PERMIT_REINSTATED = "permit_reinstated", _("Permit reinstated")
    PERMIT_RESTRICTED = "permit_restricted", _("Restrictions or notes on the route changed")
    PERMIT_AMENDED = "permit_amended", _("Permit amended")
    PERMIT_SUPERSEDED = "permit_superseded", _("Permit replaced")
    PERMIT_REVOKED = "permit_revoked", _("Permit revoked")
    PERMIT_EXPIRED = "permit_expired", _("Permit expired")
    PERMITS_IMPORTED = "permits_imported", _("Permits issued elsewhere were imported")
    SPARE_ADDED = "spare_added", _("Spare trailer added")
    SPARE_REMOVED = "spare_removed", _("Spare trailer removed")
    RULING_RECORDED = "ruling_recorded", _("Ruling recorded")
    RULING_LAPSED = "ruling_lapsed", _("Ruling lapsed")
    RULING_WITHDRAWN = "ruling_withdrawn", _("Ruling withdrawn")
    POLICY_PUBLISHED = "policy_published", _("Policy published")
    LETTERHEAD_PUBLISHED = "letterhead_published", _("Letterhead published")


class AppendOnly(models.Model):
    """A row that is written once. Each such table also has database triggers (see `accounts.triggers`)."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise IntegrityError(f"{self._meta.db_table} is append-only")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise IntegrityError(f"{self._meta.db_table} is append-only")


class AuditEntry(AppendOnly):
    """One link of the hash chain. Its id counts from 1 without gaps."""

    id = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    event = models.CharField(max_length=32, choices=Event)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", help_text="Null for the system.")
    actor_name = models.CharField(max_length=320, blank=True)
    subject = models.CharField(max_length=64, db_index=True, help_text="Such as permits.permitrequest:12.")
    data = models.JSONField(default=dict)
    previous = models.CharField(max_length=64, unique=True)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.id} {self.event} {self.subject}"

    @property
    def subject_id(self) -> str:
        return self.subject.rpartition(":")[2]
