"""Who may read the cadastre. Pages, tiles and the API all ask here."""

from functools import wraps
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from rest_framework.permissions import SAFE_METHODS, BasePermission

from accounts.access import View, has_role, role_required
from accounts.models import STAFF_ROLES, Role
from inventory.models import Attachment, Change

# A closed inventory is for the agency alone: anyone can sign up as a carrier.
AGENCY_ROLES = (*STAFF_ROLES, Role.INSPECTOR)
PUBLIC_SUBJECTS = ("bridge", "restriction", "survey", "presumption")


def is_staff(user: object) -> bool:
    return has_role(user, *STAFF_ROLES)


def may_read(user: object) -> bool:
    return settings.PUBLIC_INVENTORY or has_role(user, *AGENCY_ROLES)


def public_read(view: View) -> View:
    closed = role_required(*AGENCY_ROLES)(view)

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return (view if settings.PUBLIC_INVENTORY else closed)(request, *args, **kwargs)

    return guarded


def visible_attachments(user: object) -> QuerySet[Attachment]:
    return Attachment.objects.all() if is_staff(user) else Attachment.objects.filter(kind=Attachment.Kind.PHOTO)


def visible_changes(user: object) -> QuerySet[Change]:
    """Changes to inspections hold their notes, and those to attachments name drawings."""
    return Change.objects.all() if is_staff(user) else Change.objects.filter(subject__in=PUBLIC_SUBJECTS)


def readable_by(user: object, value: Any) -> Any:
    """A bridge's document or a diff of it. Its second-level data comes from drawings, so is for staff as they are."""
    return value if is_staff(user) else _without_details(value)


def _without_details(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_details(item) for key, item in value.items() if key != "details"}
    return [_without_details(item) for item in value] if isinstance(value, list) else value


class PublicRead(BasePermission):
    def has_permission(self, request: Any, view: object) -> bool:
        return may_read(request.user)


class PublicReadStaffWrite(BasePermission):
    def has_permission(self, request: Any, view: object) -> bool:
        return may_read(request.user) if request.method in SAFE_METHODS else is_staff(request.user)
