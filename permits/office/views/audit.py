from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.access import SignedInRequest, staff_required
from accounts.models import AuditEntry
from permits.office.selectors.filters import AuditFilter
from permits.office.views.audit_details import details_of


@staff_required
@require_safe
def audit_trail(request: SignedInRequest) -> HttpResponse:
    found = AuditFilter(request.GET, AuditEntry.objects.all())
    page = Paginator(found.qs, 100).get_page(request.GET.get("page"))
    rows = [(entry, details_of(entry)) for entry in page]
    return render(request, "office/audit.html", {"form": found.form, "page": page, "rows": rows})
