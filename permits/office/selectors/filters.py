"""Finding requests, permits and audit entries, with the same parameters on the pages and in the API."""

import re
from datetime import timedelta
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import Any

import django_filters as filters
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.identifiers import clean_plate, mercosur_plate
from accounts.models import Event
from inventory.formfields import DateInput
from permits.models import Message, Permit, PermitPlate, PermitRequest, PermitStatus, Status
from permits.models.issued import agency_today
from permits.office.selectors.searching import plate_pattern, word_patterns
from permits.office.selectors.succession import STANDING

Requests = QuerySet[PermitRequest]
_SEARCHED_FIELDS = ("carrier__name", "spec__name", "cargo", "route", "area", "origin", "via", "destination")


def with_status(permits: QuerySet[Permit], status: str) -> QuerySet[Permit]:
    """`Permit.status`, as a query."""
    today = agency_today()
    is_replaced = Q(state__in=Permit.LIVE, replaced_from__lte=today)
    if status == PermitStatus.SUPERSEDED:
        return permits.filter(is_replaced | Q(state=status))
    permits = permits.exclude(is_replaced)
    has_run_out = Q(state__in=Permit.LIVE, valid_until__lt=today)
    if status == PermitStatus.EXPIRED:
        return permits.filter(has_run_out | Q(state=status))
    if status == PermitStatus.NOT_YET_VALID:
        return permits.filter(state=PermitStatus.VALID, valid_from__gt=today)
    has_begun = Q(state=PermitStatus.VALID, valid_from__lte=today)
    is_closed = Q(closed_days__contains=today.isoformat())
    if status == PermitStatus.VALID:
        return permits.filter(~has_run_out, has_begun, ~is_closed)
    if status == PermitStatus.SUSPENDED:
        return permits.filter(~has_run_out, Q(state=status) | (has_begun & is_closed))
    return permits.filter(~has_run_out, state=status)


class RequestFilter(filters.FilterSet):
    q = filters.CharFilter(
        label=_("Number, carrier, vehicle, plate, town, road or cargo"),
        method="by_text",
        max_length=200,
        widget=forms.SearchInput,
    )
    status = filters.ChoiceFilter(label=_("Status"), choices=Status.choices, empty_label=_("Any"))
    permit = filters.ChoiceFilter(
        label=_("Permit"), choices=PermitStatus.choices, method="by_permit", empty_label=_("Any")
    )

    batch = filters.NumberFilter(min_value=1, max_value=2**62, decimal_places=0, widget=forms.HiddenInput)

    def by_text(self, requests: Requests, name: str, text: str) -> Requests:
        """`#12` finds that request alone. Otherwise each word must be in something that a request is known by."""
        if re.fullmatch(r"#[0-9]{1,15}", text):
            return requests.filter(pk=text[1:])
        identifier = re.sub(r"[\s./-]", "", text).upper()
        numbered_permits = Permit.objects.filter(number__endswith=text.split()[-1])
        matches = Q()
        for word in word_patterns(text):
            matches &= reduce(or_, (Q(**{f"{field}__iregex": word}) for field in _SEARCHED_FIELDS))
        matches |= Q(carrier__tax_id=identifier)
        matches |= Q(pk__in=numbered_permits.values("request"))
        # A short number is a request's or a road's, and not a part of a plate.
        if not text.isdigit() and (plate := plate_pattern(text)):
            matches |= Q(units__regex=plate)
        if re.fullmatch(r"[0-9]{1,15}", text):
            matches |= Q(pk=text)
        return requests.filter(matches)

    def by_permit(self, requests: Requests, name: str, status: str) -> Requests:
        return requests.filter(pk__in=with_status(Permit.objects.all(), status).values("request"))


class ApiRequestFilter(RequestFilter):
    status = filters.ChoiceFilter(label=_("Status"), choices=Status.choices, method="by_status")

    def by_status(self, requests: Requests, name: str, status: str) -> Requests:
        """The API shows a request that awaits payment as in review, so either name finds it."""
        also = [Status.AWAITING_PAYMENT] if status == Status.IN_REVIEW else []
        return requests.filter(status__in=[status, *also])


class QueueFilter(RequestFilter):
    assignee = filters.ChoiceFilter(
        label=_("Reviewer"),
        choices=[("me", _("Mine")), ("nobody", _("Unassigned"))],
        method="by_assignee",
        empty_label=_("Any"),
    )
    needs = filters.ChoiceFilter(
        label=_("Needs"),
        choices=[("engineer", _("Bridge engineer")), ("analyst", _("Analyst"))],
        method="by_need",
        empty_label=_("Any"),
    )
    waiting_days = filters.ChoiceFilter(
        label=_("Waiting at least (days)"),
        choices=[(days, days) for days in ("1", "3", "7", "30")],
        method="by_age",
        empty_label=_("Any"),
    )

    answered = filters.BooleanFilter(method="by_answer", help_text="The carrier has answered the last question.")

    def by_answer(self, requests: Any, name: str, answered: bool) -> Requests:
        with_answer = requests.filter(last_message=Message.Kind.ANSWER)
        return with_answer if answered else requests.exclude(pk__in=with_answer.values("pk"))

    def by_assignee(self, requests: Requests, name: str, who: str) -> Requests:
        return requests.filter(assignee=self.request.user if who == "me" else None)

    def by_need(self, requests: Requests, name: str, role: str) -> Requests:
        return requests.filter(needs_engineer=role == "engineer")

    def by_age(self, requests: Requests, name: str, days: str) -> Requests:
        return requests.filter(queued_at__lte=timezone.now() - timedelta(days=int(days)))


class ExpiryFilter(filters.FilterSet):
    """For permits issued here or elsewhere."""

    q = filters.CharFilter(label=_("Number, plate or road"), method="by_text", max_length=200, widget=forms.SearchInput)
    ends_within_days = filters.NumberFilter(
        label=_("Ends within (days)"), method="by_days_left", min_value=0, max_value=3660, decimal_places=0
    )
    ends_by = filters.DateFilter("valid_until", "lte", label=_("Last day up to"), widget=DateInput)
    renewal = filters.ChoiceFilter(
        label=_("Renewal"),
        choices=[("none", _("Not requested")), ("requested", _("Requested"))],
        method="by_renewal",
        empty_label=_("Any"),
    )

    def by_days_left(self, permits: Any, name: str, days: Decimal) -> Any:
        today = agency_today()
        return permits.filter(valid_until__range=(today, today + timedelta(days=int(days))))

    def by_renewal(self, permits: Any, name: str, choice: str) -> Any:
        renewed = permits.model.objects.filter(self.is_renewed()).values("pk")
        return permits.filter(pk__in=renewed) if choice == "requested" else permits.exclude(pk__in=renewed)

    def is_renewed(self) -> Q:
        return Q(renewals__status__in=STANDING)


def _plate_key(text: str) -> str | None:
    """The form in which plates are stored for look-ups, or None where the text is no plate."""
    try:
        return mercosur_plate(clean_plate(text))
    except ValidationError:
        return None


class ImportedFilter(ExpiryFilter):
    def by_text(self, permits: Any, name: str, text: str) -> Any:
        matches = Q(number__icontains=text) | Q(route__icontains=text) | Q(carrier_name__icontains=text)
        if plate := _plate_key(text):
            matches |= Q(plate_keys__contains=plate)
        return permits.filter(matches)


class PermitFilter(ExpiryFilter):
    in_doubt = filters.BooleanFilter(help_text="A later engine would not issue it as it stands.")
    status = filters.ChoiceFilter(
        label=_("Status"), choices=PermitStatus.choices, method="by_status", empty_label=_("Any")
    )
    batch = filters.NumberFilter("request__batch", min_value=1, max_value=2**62, decimal_places=0)

    def by_text(self, permits: Any, name: str, text: str) -> Any:
        matches = Q(number__contains=text) | Q(request__route__icontains=text) | Q(carrier__name__icontains=text)
        if plate := _plate_key(text):
            matches |= Q(pk__in=PermitPlate.objects.filter(plate=plate).values("permit"))
        return permits.filter(matches)

    def is_renewed(self) -> Q:
        return super().is_renewed() | Q(supersedes__renewals__status__in=STANDING)

    def by_status(self, permits: Any, name: str, status: str) -> QuerySet[Permit]:
        return with_status(permits, status)


class AuditFilter(filters.FilterSet):
    event = filters.ChoiceFilter(label=_("Event"), choices=Event.choices, empty_label=_("Any"))
    actor = filters.CharFilter("actor_name", "icontains", label=_("Who"), max_length=200)
    day = filters.DateFilter("at", "date", label=_("Day"), widget=DateInput)
