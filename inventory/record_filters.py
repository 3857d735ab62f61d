"""Filters of the cadastre's other records, for their pages and the API alike."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.choices import OwnerKind, Source
from inventory.filters import BoxFilter, RoadFilter, choice
from inventory.formfields import DateInput
from inventory.models import (
    Approval,
    Assignment,
    Attachment,
    Change,
    ChangeSet,
    Crossing,
    Inspection,
    Owner,
    Presumption,
    Restriction,
    RoadSegment,
    Survey,
)
from inventory.restricted import spellings

Rows = QuerySet[Any]


class _WholeNumberFilter(filters.NumberFilter):
    field_class = forms.IntegerField

    def get_max_validator(self) -> None:
        """Django answers a number too large for its column with no rows."""


def _bridge() -> _WholeNumberFilter:
    return _WholeNumberFilter("bridge__pk", label="id", widget=forms.HiddenInput)


class RestrictionFilter(filters.FilterSet):
    road = RoadFilter(label=_("Road"), method="on_road")
    status = choice(
        _("Status"), [("current", _("In force")), ("future", _("Upcoming")), ("ended", _("Ended"))], "today"
    )
    bridge = _bridge()

    class Meta:
        model = Restriction
        fields: list[str] = []

    def on_road(self, rows: Rows, _name: str, road: str) -> Rows:
        names = spellings(road)
        return rows.filter(Q(road__in=names) | Q(bridge__in=Crossing.objects.filter(road__in=names).values("bridge")))

    def today(self, rows: Any, _name: str, status: str) -> Rows:
        day = timezone.localdate()
        if status == "current":
            return rows.in_force(day)
        return rows.filter(starts_on__gt=day) if status == "future" else rows.filter(ends_on__lt=day)


class SurveyFilter(filters.FilterSet):
    road = RoadFilter(label=_("Road"))

    class Meta:
        model = Survey
        fields: list[str] = []


class OwnerFilter(filters.FilterSet):
    name = filters.CharFilter(label=_("Name"), lookup_expr="icontains")
    kind = choice(_("Kind"), OwnerKind.choices)

    class Meta:
        model = Owner
        fields: list[str] = []


class AssignmentFilter(filters.FilterSet):
    road = RoadFilter(label=_("Road"))

    class Meta:
        model = Assignment
        fields: list[str] = []


class PresumptionFilter(filters.FilterSet):
    road = RoadFilter(label=_("Road"))
    status = choice(_("Status"), [("current", _("In force")), ("revoked", _("Revoked"))], "by_status")

    class Meta:
        model = Presumption
        fields: list[str] = []

    def by_status(self, rows: Rows, _name: str, status: str) -> Rows:
        return rows.filter(revoked_on__isnull=status == "current")


class ApprovalFilter(filters.FilterSet):
    status = choice(_("Status"), [("current", _("In force")), ("revoked", _("Revoked"))], "by_status")

    class Meta:
        model = Approval
        fields = ["owner"]

    def by_status(self, rows: Rows, _name: str, status: str) -> Rows:
        if status == "revoked":
            return rows.filter(revoked_on__isnull=False)
        today = timezone.localdate()
        return rows.filter(revoked_on=None).exclude(starts_on__gt=today).exclude(ends_on__lt=today)


class InspectionFilter(filters.FilterSet):
    bridge = _bridge()
    since = filters.DateFilter("inspected_on", "gte")
    until = filters.DateFilter("inspected_on", "lte")

    class Meta:
        model = Inspection
        fields = ["standard", "kind", "grade"]


class AttachmentFilter(filters.FilterSet):
    bridge = _bridge()

    class Meta:
        model = Attachment
        fields = ["kind"]


class RoadSegmentFilter(filters.FilterSet):
    road = RoadFilter()
    bbox = BoxFilter("geometry", "in_box", label="west,south,east,north")

    class Meta:
        model = RoadSegment
        fields = ["operator", "owner", "jurisdiction", "municipality", "planned"]


class ChangeFilter(filters.FilterSet):
    label = filters.CharFilter(label=_("Code or road"), lookup_expr="icontains")
    action = choice(_("Action"), Change.Action.choices)
    source = choice(_("Source"), Source.choices)
    since = filters.DateFilter("at", "date__gte", label=_("Since"), widget=DateInput)
    subject = filters.CharFilter(widget=forms.HiddenInput)
    change_set = filters.ModelChoiceFilter(queryset=ChangeSet.objects.all(), widget=forms.HiddenInput)
    bridge = _bridge()

    class Meta:
        model = Change
        fields: list[str] = []
