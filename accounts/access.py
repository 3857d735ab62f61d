"""Who may do what: one check, as a guard for services, decorators for pages and permission classes for the API."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext
from rest_framework.permissions import SAFE_METHODS, BasePermission

from accounts.models import OWNER_ROLES, STAFF_ROLES, Role, User

View = Callable[..., HttpResponseBase]


class SignedInRequest(HttpRequest):
    """The type of a request that has passed one of the decorators."""

    user: User


def has_role(user: object, *roles: str) -> bool:
    return isinstance(user, User) and user.has_role(*roles)


def require(user: object, *roles: str) -> None:
    """No user at all is refused like any other."""
    if not has_role(user, *roles):
        raise PermissionDenied(gettext("Your role may not do this."))


def role_required(*roles: str) -> Callable[[View], View]:
    """Sends a visitor to the sign-in page, and answers 403 to any other role."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require(request.user, *roles)
            return view(request, *args, **kwargs)

        return login_required(guarded)

    return decorate


staff_required = role_required(*STAFF_ROLES)
engineer_required = role_required(Role.ENGINEER)
administrator_required = role_required(Role.ADMINISTRATOR)
carrier_required = role_required(Role.CARRIER)
owner_required = role_required(*OWNER_ROLES)
party_required = role_required(Role.CARRIER, *STAFF_ROLES)


class HasRole(BasePermission):
    roles: tuple[str, ...] = ()

    def has_permission(self, request: Any, view: Any) -> bool:
        return has_role(request.user, *self.roles)


class IsAgencyStaff(HasRole):
    roles = STAFF_ROLES


class IsEngineer(HasRole):
    roles = (Role.ENGINEER,)


class IsAdministrator(HasRole):
    roles = (Role.ADMINISTRATOR,)


class IsCarrier(HasRole):
    roles = (Role.CARRIER,)


class IsInspector(HasRole):
    roles = (Role.INSPECTOR,)


class IsRoadOwner(HasRole):
    roles = OWNER_ROLES


class IsParty(HasRole):
    """A carrier or the office: the two sides of a request."""

    roles = (Role.CARRIER, *STAFF_ROLES)


class ReadOnly(BasePermission):
    """Combine it: `IsAgencyStaff | ReadOnly`."""

    def has_permission(self, request: Any, view: Any) -> bool:
        return request.method in SAFE_METHODS
