import django_filters as filters
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, staff_required
from accounts.models import AuditEntry, Event
from inventory.formfields import DateInput


class AuditFilter(filters.FilterSet):
    event = filters.ChoiceFilter(label=_("Event"), choices=Event.choices, empty_label=_("Any"))
    actor = filters.CharFilter("actor_name", "icontains", label=_("Who"), max_length=200)
    day = filters.DateFilter("at", "date", label=_("Day"), widget=DateInput)


@staff_required
@require_safe
def audit_trail(request: SignedInRequest) -> HttpResponse:
    found = AuditFilter(request.GET, AuditEntry.objects.all())
    page = Paginator(found.qs, 100).get_page(request.GET.get("page"))
    return render(request, "office/audit.html", {"form": found.form, "page": page})
