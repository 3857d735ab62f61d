from django.db.models import F, QuerySet
from django.utils import timezone

from accounts.authentication import secret_digest
from accounts.models import Invitation, User


def users_managed_by(user: User) -> QuerySet[User]:
    """An administrator manages everyone, and a carrier's users manage each other."""
    users = User.objects.select_related("carrier", "owner", "second_factor").order_by(
        F("carrier__name").asc(nulls_first=True), "first_name", "pk"
    )
    if user.is_administrator:
        return users
    return users.filter(carrier=user.carrier_id) if user.is_carrier else users.none()


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.select_related("carrier", "owner").filter(closed_at=None, expires_at__gt=timezone.now())


def invitations_managed_by(user: User) -> QuerySet[Invitation]:
    if user.is_administrator:
        return open_invitations()
    return open_invitations().filter(carrier=user.carrier_id) if user.is_carrier else Invitation.objects.none()


def invitation_by_secret(secret: str) -> Invitation | None:
    return open_invitations().filter(digest=secret_digest(secret)).first()
