"""Signing in: by e-mail or user name on the pages, by bearer token in the API."""

import hashlib
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db import OperationalError, transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed

from accounts import security_log
from accounts.models import ApiToken, User


def secret_digest(secret: str) -> str:
    """Secrets are random and long, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def account_name(request: HttpRequest | None, credentials: dict[str, Any] | None) -> str:
    """The user name that a typed name or e-mail stands for. Failed attempts are counted under it too."""
    typed = str((credentials or (request.POST if request else {})).get("username") or "").strip()
    if not typed or "\0" in typed:
        return ""
    names = User.objects.values_list("username", flat=True)
    return names.filter(email__iexact=typed).first() or names.filter(username=typed).first() or typed.lower()


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Any) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() not in {"bearer", "token"}:
            return None
        token = ApiToken.objects.select_related("user").filter(digest=secret_digest(secret.strip())).first()
        if token is None or not token.is_usable or not token.user.is_active:
            security_log.note("token_refused", token.user_id if token else None)
            raise AuthenticationFailed(_("The token is unknown, revoked or expired."))
        if token.user.needs_second_factor and not token.user.has_second_factor:
            raise AuthenticationFailed(_("Turn on two-step verification first, in a browser."))
        now = timezone.now()
        # Not a write on every call.
        if token.last_used_at is None or now - token.last_used_at > timedelta(minutes=5):
            # Reading must still work when the disk is full.
            with suppress(OperationalError), transaction.atomic():
                ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token

    def authenticate_header(self, request: Any) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "Create a token at /accounts/tokens/."}
