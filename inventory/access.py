"""Who may read and change the cadastre. Pages, tiles and the API all ask here."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from accounts.models import Role

View = Callable[..., HttpResponseBase]


def is_staff(user: Any) -> bool:
    return user.is_authenticated and user.is_agency_staff


def is_engineer(user: Any) -> bool:
    return user.is_authenticated and user.is_engineer


def may_read(user: Any) -> bool:
    """A closed inventory is for the agency alone: anyone can sign up as a carrier."""
    return settings.PUBLIC_INVENTORY or is_staff(user) or (user.is_authenticated and user.role == Role.INSPECTOR)


def _only(allowed: Callable[[Any], bool]) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if allowed(request.user):
                return view(request, *args, **kwargs)
            if request.user.is_authenticated:
                raise PermissionDenied
            return redirect_to_login(request.get_full_path())

        return guarded

    return decorate


public_read = _only(may_read)
staff_only = _only(is_staff)
engineer_only = _only(is_engineer)


class StaffOnly(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        return is_staff(request.user)


class PublicReadStaffWrite(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        return may_read(request.user) if request.method in SAFE_METHODS else is_staff(request.user)
