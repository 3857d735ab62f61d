"""Registering carriers, and changing who may use the system."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts import addresses, audit
from accounts.access import require
from accounts.authentication import secret_digest
from accounts.models import OWNER_ROLES, ApiToken, Carrier, Event, Invitation, Role, User
from accounts.selectors import users_managed_by

MAX_TOKENS = 50


def new_user(*, name: str, email: str, password: str, role: str) -> User:
    """Not saved yet: hashing is slow, so it is done before any lock is taken."""
    language = translation.get_language()
    user = User(username=email.lower(), email=email.lower(), first_name=name, role=role)
    user.language = language if language in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from None
    user.set_password(password)
    return user


def sign_up(*, company: str, tax_id: str, rntrc: str = "", name: str, email: str, password: str) -> User:
    user = new_user(name=name, email=email, password=password, role=Role.CARRIER)
    with audit.official_act():
        addresses.claim(email)
        if Carrier.objects.filter(tax_id=tax_id).exists():
            raise ValidationError(
                {"tax_id": _("This carrier is registered. Ask a colleague or the agency to invite you.")}
            )
        user.carrier = Carrier.objects.create(name=company, tax_id=tax_id, rntrc=rntrc)
        user.save()
        audit.record(Event.CARRIER_REGISTERED, user.carrier, user, name=company)
    addresses.welcome(user)
    return user


def change_carrier(*, by: User, carrier: Carrier, **values: str) -> Carrier:
    """Its CNPJ or CPF is its identity, and never changes."""
    require(by, Role.CARRIER, Role.ADMINISTRATOR)
    with audit.official_act():
        carrier = Carrier.objects.visible_to(by).get(pk=carrier.pk)
        names = [name for name in ("name", "rntrc", "phone", "address") if name in values]
        if changed := {name: values[name] for name in names if values[name] != getattr(carrier, name)}:
            Carrier.objects.filter(pk=carrier.pk).update(**changed)
            audit.record(Event.CARRIER_CHANGED, carrier, by, **changed)
    carrier.refresh_from_db()
    return carrier


def change_access(*, by: User, user: User, role: str | None = None, is_active: bool | None = None) -> User:
    with audit.official_act():
        # Read again under the lock: two administrators must not remove each other at once.
        user = users_managed_by(User.objects.get(pk=by.pk)).get(pk=user.pk)
        before = (user.role, user.is_active)
        after = (role or user.role, user.is_active if is_active is None else is_active)
        if after == before:
            return user
        if user.pk == by.pk:
            raise ValidationError(_("You cannot change your own access. Ask a colleague."))
        if after[0] != user.role:
            require(by, Role.ADMINISTRATOR)
            if user.carrier_id or after[0] == Role.CARRIER:
                raise ValidationError({"role": _("An account cannot move between a carrier and the agency.")})
            if (after[0] in OWNER_ROLES) != (user.owner_id is not None):
                raise ValidationError({"role": _("An account cannot move between a road owner and the agency.")})
            user.is_superuser = False
        user.role, user.is_active = after
        if user.is_active and addresses.has_lost_its_address(user):
            raise ValidationError(_("This account's address now belongs to another account. Invite the person again."))
        # On restoring too, since release 0.1.0 did not count its removals.
        if user.is_active != before[1]:
            user.times_removed += 1
        user.save(update_fields=["role", "is_active", "is_superuser", "times_removed"])
        # What they could hand out before, they may not now.
        Invitation.objects.filter(invited_by=user, closed_at=None).update(closed_at=timezone.now())
        if not user.is_active:
            # Or a stolen one would work again on the day that the account is reopened.
            revoke_all_tokens(user)
        change = {"role_before": before[0], "role": user.role, "was_active": before[1], "is_active": user.is_active}
        audit.record(Event.USER_CHANGED, user, by, user=user.username, **change)
    return user


def create_token(*, user: User, name: str, days: int | None = None) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be read again."""
    if user.needs_second_factor and not user.has_second_factor:
        raise ValidationError(_("Turn on two-step verification first, in a browser."))
    secret = f"trv_{secrets.token_urlsafe(32)}"
    with audit.official_act():
        if user.tokens.filter(revoked_at=None).count() >= MAX_TOKENS:
            raise ValidationError(
                _("An account may have %(most)s tokens. Revoke one first."), params={"most": MAX_TOKENS}
            )
        expires_at = timezone.now() + timedelta(days=days) if days else None
        token = user.tokens.create(name=name, prefix=secret[:10], digest=secret_digest(secret), expires_at=expires_at)
        audit.record(Event.TOKEN_CREATED, user, user, name=name, prefix=token.prefix)
    return token, secret


def revoke_token(*, by: User, token: ApiToken) -> None:
    if token.user_id != by.pk:
        raise PermissionDenied
    with audit.official_act():
        if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
            audit.record(Event.TOKEN_REVOKED, by, by, name=token.name, prefix=token.prefix)


def revoke_all_tokens(user: User) -> int:
    """The caller records why."""
    return user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
