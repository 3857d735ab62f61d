"""What presumptions and approvals share: a bridge engineer signs them, and they are revoked, never edited."""

from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext

from accounts.models import User
from inventory.history import Author, editing, log_change, snapshot
from inventory.models import Approval, Owner, Presumption
from inventory.signals import Notice

Signed = TypeVar("Signed", Approval, Presumption)


def signature(author: Author, approving: Owner | None = None) -> dict[str, Any]:
    """The fields that say who signs, and when. An owner's own engineer may sign its approval."""
    return {"signed_by": _engineer(author, approving), "signer_name": author.name, "signed_on": timezone.localdate()}


def revoke(row: Signed, notice: Notice, author: Author, approving: Owner | None = None) -> Signed:
    _engineer(author, approving)
    with editing(author, approving=approving) as notices:
        row.refresh_from_db()
        if row.revoked_on is None:
            before = snapshot(row)
            row.revoked_on = timezone.localdate()
            row.save()
            log_change(author, row, before, snapshot(row))
            notices.append(notice)
    return row


def _engineer(author: Author, approving: Owner | None) -> User:
    if not author.user or not (getattr(author.user, "is_engineer", False) or author.is_engineer_of(approving)):
        raise PermissionDenied(gettext("Only a bridge engineer may sign or revoke this."))
    return author.user
