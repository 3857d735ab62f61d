"""ETag and If-Match. A record's tag is the version of its last change."""

from contextlib import ExitStack
from typing import Any

from django.utils.http import parse_etags
from django.utils.translation import gettext
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions, status
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from inventory.revision import writers_turn
from inventory.versions import version_of

_MAX_ID = 2**63 - 1


class PreconditionFailed(exceptions.APIException):
    status_code = status.HTTP_412_PRECONDITION_FAILED
    default_code = "precondition_failed"


class _VersionedSchema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        parameters = list(super().get_override_parameters())
        if self.method in ("PATCH", "DELETE"):
            text = "The `ETag` that was read. If the record has changed since, the answer is 412."
            parameters.append(OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, description=text))
        if self.method in ("POST", "PATCH") and getattr(self.view, "asks_to_confirm", False):
            text = "Save a doubtful value, such as a road that the network lacks."
            parameters.append(OpenApiParameter("confirm", bool, description=text))
        return parameters


class VersionedView(APIView):
    """Gives the record's tag with each answer about it, and refuses a write whose If-Match names another."""

    schema = _VersionedSchema()

    def versioned_record(self) -> tuple[str, Any] | None:
        """The subject and id that the request is about, as the history names them."""
        return None

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        self._tag: str | None = None
        with ExitStack() as self._until_answered:
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method in SAFE_METHODS:
            # Before the record is read: an old tag on a new record only makes its reader ask again.
            self._tag = _tag_of(self.versioned_record())
        elif self.versioned_record():
            self._until_answered.enter_context(writers_turn())
            self._require_match(request.headers.get("If-Match"))

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if status.is_success(response.status_code) and request.method != "DELETE":
            record = self.versioned_record() or self.created_record(response)
            if tag := self._tag or _tag_of(record):
                response["ETag"] = tag
        return super().finalize_response(request, response, *args, **kwargs)

    def created_record(self, response: Response) -> tuple[str, Any] | None:
        return None

    def _require_match(self, header: str | None) -> None:
        if header is None:
            return
        # A proxy that compresses an answer marks its tag as weak.
        tags = {tag.removeprefix("W/") for tag in parse_etags(header)}
        if not tags & {"*", _tag_of(self.versioned_record())}:
            raise PreconditionFailed(gettext("The record has changed since it was read. Read it again."))


def _tag_of(record: tuple[str, Any] | None) -> str | None:
    if record is None or len(str(record[1])) > len(str(_MAX_ID)) - 1:
        return None
    return f'"{version_of(record[0], int(record[1]))}"'
