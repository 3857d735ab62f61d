"""What the office's endpoints share."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.decorators import action
from rest_framework.response import Response

from accounts.access import IsParty
from accounts.api.views import Records
from inventory.errors import explain
from permits.documents.services import SigningError
from permits.office.api.idempotency import idempotent
from permits.office.services.locking import Conflict
from permits.office.services.spares import PaymentRequired

Handler = Callable[..., Any]
PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}
FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class _ConflictAnswer(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


class _PaymentAnswer(exceptions.APIException):
    status_code = 402
    default_code = "payment_required"


class _UnsignedAnswer(exceptions.APIException):
    status_code = 503
    default_code = "signing_failed"


class OfficeRecords(Records):
    permission_classes: list[Any] = [IsParty]

    def handle_exception(self, error: Exception) -> Response:
        if isinstance(error, Conflict):
            error = _ConflictAnswer(explain(error))
        elif isinstance(error, PaymentRequired):
            error = _PaymentAnswer(explain(error))
        elif isinstance(error, SigningError):
            error = _UnsignedAnswer(explain(error))
        return super().handle_exception(error)

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        # Files are not rendered, so `Accept: application/pdf` must not be refused.
        return super().perform_content_negotiation(request, force=True)

    def validated(self, serializer_class: Any) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def answer_afresh(self, record: Any, status: int = 200) -> Response:
        """Answer with the record as it now stands in the database."""
        return self.answer_with(self.get_queryset().get(pk=record.pk), status)

    def answer_with(self, record: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(record).data, status)


def step(permission: Any, request: Any = None, responses: Any = None, **options: Any) -> Callable[[Handler], Handler]:
    """A POST that does something to one record. It answers with the record unless `responses` says otherwise."""

    def decorate(handler: Handler) -> Handler:
        answers = {"responses": responses} if responses else {}
        describe = extend_schema(request=request, filters=False, **answers)
        route = action(methods=["post"], permission_classes=[permission], **({"detail": True} | options))
        return describe(route(idempotent(handler)))

    return decorate
