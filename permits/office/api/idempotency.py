"""`Idempotency-Key`: a call that is sent again gets its first answer, and does nothing more."""

import hashlib
import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db import transaction
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from accounts.models import User
from permits.models import IdempotencyKey
from permits.office.services.files import sha256_of

_HEADER = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": 200},
    OpenApiParameter.HEADER,
    description="Any text unique to this call. For 7 days, repeating the call with it returns the first answer.",
)


class KeyReused(exceptions.APIException):
    status_code = 422
    default_code = "idempotency_key_reused"


def _fingerprint(request: Any) -> str:
    """A digest of the call's method, address and body, in which an upload counts by its content."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    text = json.dumps([request.method, request.get_full_path(), data], sort_keys=True, default=sha256_of)
    return hashlib.sha256(text.encode()).hexdigest()


def _reserve(user: User, key: str, fingerprint: str) -> tuple[IdempotencyKey, bool]:
    """The key's row, and whether it is new. The daily survey deletes old ones."""
    too_old = timezone.now() - IdempotencyKey.KEPT
    IdempotencyKey.objects.filter(user=user, key=key, created_at__lt=too_old).delete()
    return IdempotencyKey.objects.get_or_create(user=user, key=key, defaults={"fingerprint": fingerprint})


def idempotent(handler: Callable[..., Response]) -> Callable[..., Response]:
    """The key is saved in the call's own transaction, so a crash keeps both or neither, and a twin call waits."""

    @extend_schema(parameters=[_HEADER])
    @wraps(handler)
    def once(view: Any, request: Any, *args: Any, **kwargs: Any) -> Response:
        key = request.headers.get("Idempotency-Key", "").strip()
        if not key:
            return handler(view, request, *args, **kwargs)
        if len(key) > 200 or not key.isprintable():
            raise exceptions.ValidationError(_("An idempotency key is text of at most 200 characters."))
        fingerprint = _fingerprint(request)
        with transaction.atomic():
            answer, is_new = _reserve(request.user, key, fingerprint)
            if answer.fingerprint != fingerprint:
                raise KeyReused(_("This idempotency key was used for a different call."))
            if not is_new:
                return Response(json.loads(answer.body), answer.status, headers={"Idempotent-Replayed": "true"})
            try:
                response = handler(view, request, *args, **kwargs)
            except Exception as error:
                # Raises again what is not a refusal. A refusal may have queued work, which must be committed.
                response = view.handle_exception(error)
            if response.status_code >= 400:
                answer.delete()
            else:
                answer.status = response.status_code
                answer.body = JSONRenderer().render(response.data).decode()
                answer.save(update_fields=["status", "body"])
        return response

    return once
