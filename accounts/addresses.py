"""An account's e-mail address: who may have it, confirming it, and changing it."""

from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.alerts import alert
from accounts.mail import send_now
from accounts.models import AuditEntry, Event, User

LINK_LIFE = timedelta(days=3)


def _holders(email: str) -> QuerySet[User]:
    return User.objects.filter(Q(email__iexact=email) | Q(username__iexact=email))


def refuse_if_taken(email: str, *, own: User | None = None) -> None:
    """A removed person's address is free."""
    if any(holder != own for holder in _holders(email).filter(is_active=True)):
        raise ValidationError({"email": _("This e-mail already has an account. Sign in, or reset its password.")})


def claim(email: str, *, own: User | None = None) -> None:
    """Make the address free for an account about to be saved with it. Call it within an official act.

    A removed account keeps its address until now, so that its access can be restored.
    """
    refuse_if_taken(email, own=own)
    for removed in _holders(email).filter(is_active=False):
        audit.record(Event.EMAIL_RELEASED, removed, None, user=removed.username, email=email)
        if removed.username.lower() == email.lower():
            removed.username = _name_after_release(removed)
        if removed.email.lower() == email.lower():
            removed.email = ""
        removed.save(update_fields=["username", "email"])


def _name_after_release(user: User) -> str:
    # With a space, which no address or user name may have.
    return f"removed {user.pk}"


def has_lost_its_address(user: User) -> bool:
    return user.username == _name_after_release(user)


def must_confirm(user: User) -> bool:
    """Whether the agency waits for this address to be confirmed before it takes the person's first request."""
    if not settings.CONFIRM_EMAIL or user.email_confirmed_at or not user.is_carrier:
        return False
    return not AuditEntry.objects.filter(actor=user, event=Event.REQUEST_SUBMITTED).exists()


def require_confirmed(user: User) -> None:
    if must_confirm(user):
        raise ValidationError(
            _("Confirm your e-mail address first: open the link that was sent to it, or ask for one in My account.")
        )


def welcome(user: User) -> None:
    """An invitation's link can be passed on by hand, so joining by one does not confirm the address."""
    if must_confirm(user):
        send_link(user, user.email)


def _salt(user: User) -> str:
    """A link ends with a change of the password or the address, and with a removal."""
    return f"e-mail address:{user.pk}:{user.email}:{user.get_session_auth_hash()}"


def send_link(user: User, email: str) -> bool:
    """Whether it went out. The account keeps its present address until the link is opened."""
    email = email.lower()
    refuse_if_taken(email, own=user)
    secret = signing.dumps(email, salt=_salt(user))
    link = settings.SITE_URL + reverse("email-confirm", args=[secret])
    body = render_to_string("accounts/confirm_email.txt", {"link": link, "days": LINK_LIFE.days})
    return send_now(_("Confirm your e-mail address"), body, email, about=f"The link to confirm user {user.pk}")


def address_in(secret: str, user: User) -> str | None:
    """The address that a link confirms, if the link is this account's and still works."""
    try:
        return str(signing.loads(secret, salt=_salt(user), max_age=LINK_LIFE))
    except signing.BadSignature:
        return None


def confirm(*, user: User, email: str) -> None:
    """The person has shown that they read this address. It becomes the account's, and the old one is told."""
    with audit.official_act():
        user = User.objects.get(pk=user.pk)
        if email.lower() != user.email.lower():
            claim(email, own=user)
            alert(Event.EMAIL_CHANGED, user, user, email_before=user.email, email=email)
            if user.username.lower() == user.email.lower():
                user.username = email
            user.email = email
        elif not user.email_confirmed_at:
            audit.record(Event.EMAIL_CONFIRMED, user, user, email=email)
        user.email_confirmed_at = timezone.now()
        user.save(update_fields=["username", "email", "email_confirmed_at"])
