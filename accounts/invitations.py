"""Joining by invitation: the only way into the agency's staff, a road owner's, or a carrier that is registered."""

import secrets
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import addresses, audit
from accounts.access import require
from accounts.authentication import secret_digest
from accounts.mail import send_now
from accounts.models import OWNER_ROLES, Carrier, Event, Invitation, Role, User
from accounts.selectors import invitations_managed_by, open_invitations
from accounts.services import new_user

VALID_DAYS = 7


def invite(
    *, by: User, email: str, role: str = Role.CARRIER, carrier: Carrier | None = None, owner: Any = None
) -> tuple[Invitation, str]:
    """The invitation and its link, which the inviter can pass on if the e-mail does not arrive."""
    require(by, Role.CARRIER, Role.ADMINISTRATOR)
    if not by.is_administrator:
        if role != Role.CARRIER or owner or carrier not in (None, by.carrier):
            raise PermissionDenied
        carrier = by.carrier
    return _invite(by, email, role, carrier, owner)


def invite_from_console(*, email: str, role: str) -> tuple[Invitation, str]:
    """For the first administrator: whoever runs commands already holds the database."""
    return _invite(None, email, role, None, None)


def _invite(by: User | None, email: str, role: str, carrier: Carrier | None, owner: Any) -> tuple[Invitation, str]:
    if (role == Role.CARRIER) != (carrier is not None):
        raise ValidationError({"carrier": _("Name a carrier for the carrier role, and for no other.")})
    if (role in OWNER_ROLES) != (owner is not None):
        raise ValidationError({"owner": _("Name a road owner for an owner's role, and for no other.")})
    if owner and not owner.is_consulted:
        raise ValidationError({"owner": _("This owner is never asked for consent, so it needs no account.")})
    secret, email, now = secrets.token_urlsafe(24), email.lower(), timezone.now()
    with audit.official_act():
        addresses.refuse_if_taken(email)
        open_invitations().filter(email=email, carrier=carrier).update(closed_at=now)
        invitation = Invitation.objects.create(
            email=email,
            role=role,
            carrier=carrier,
            owner=owner,
            digest=secret_digest(secret),
            invited_by=by,
            expires_at=now + timedelta(days=VALID_DAYS),
        )
        joins = {"carrier": invitation.carrier_id, "owner": str(owner or "")}
        audit.record(Event.USER_INVITED, invitation, by, email=email, role=role, **joins)
    link = settings.SITE_URL + reverse("invitation-accept", args=[secret])
    body = render_to_string("accounts/invitation.txt", {"invitation": invitation, "link": link})
    send_now(_("Your invitation to Travessia"), body, email, about=f"Invitation {invitation.pk}")
    return invitation, link


def cancel(*, by: User, invitation: Invitation) -> None:
    with audit.official_act():
        if invitations_managed_by(by).filter(pk=invitation.pk).update(closed_at=timezone.now()):
            audit.record(Event.INVITATION_CANCELLED, invitation, by, email=invitation.email)


def accept(*, invitation: Invitation, name: str, password: str) -> User:
    user = new_user(name=name, email=invitation.email, password=password, role=invitation.role)
    user.carrier = invitation.carrier
    user.owner = invitation.owner
    with audit.official_act():
        if not open_invitations().filter(pk=invitation.pk).update(closed_at=timezone.now()):
            raise ValidationError(_("This invitation was used, cancelled or has expired. Ask for a new one."))
        addresses.claim(invitation.email)
        user.save()
        audit.record(Event.USER_JOINED, user, user, role=user.role, invitation=invitation.pk)
    addresses.welcome(user)
    return user
