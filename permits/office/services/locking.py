"""Every change of a request's or a permit's state starts here."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from accounts.audit import official_act
from accounts.models import User
from analysis import InputError
from permits.models import PermitRequest


class Conflict(InputError):
    """The action was sound, but the record has moved on: someone else, or an earlier click, came first."""


def request_conflict(request: PermitRequest) -> Conflict:
    return Conflict("This cannot be done now. The request's status is: {status}.", status=request.get_status_display())


@contextmanager
def locked(request: PermitRequest, by: User, *statuses: str) -> Iterator[PermitRequest]:
    """The request as it is now, if the user may see it and it has one of the statuses."""
    with official_act():
        current = PermitRequest.objects.visible_to(by).select_for_update().get(pk=request.pk)
        if statuses and current.status not in statuses:
            raise request_conflict(current)
        yield current


def required_text(text: str, field: str) -> str:
    """The text, stripped. Reasons and messages are part of the record, so a blank one is refused under `field`."""
    if not text.strip():
        raise ValidationError({field: gettext("This field is required.")})
    return text.strip()
