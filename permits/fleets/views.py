"""The list of permits with its actions, the form for many vehicles, and a batch's progress and summary."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe
from django_filters import ChoiceFilter, FilterSet

from accounts.access import SignedInRequest, carrier_required, party_required
from accounts.throttling import limited
from permits.fleets.forms import ManyRequestsForm, Selection
from permits.fleets.presentation import archive, summary
from permits.fleets.selectors import tally_of, with_renewals
from permits.fleets.services import batches
from permits.models import Batch, ImportedPermit, Permit, PermitStatus
from permits.models.issued import agency_today
from permits.office.forms.requests import initial_for_link
from permits.office.selectors.filters import ImportedFilter, PermitFilter
from permits.office.selectors.fleet import search_fleet
from permits.office.views.refusals import as_message, cleaned, on_form

_PAGE_ROWS = 100
# A form may send 1,000 fields. A larger fleet is chosen by a search, or whole.
_MOST_TICKS = 900


class _FleetPermitFilter(PermitFilter):
    status = ChoiceFilter(
        label=gettext_lazy("Status"),
        choices=PermitStatus.choices,
        method="by_status",
        empty_label=gettext_lazy("Not ended"),
    )


def _permits(request: SignedInRequest) -> PermitFilter:
    """Permits that have ended are listed only by their status, so that "renew all" never revives them unasked."""
    permits = Permit.objects.visible_to(request.user)
    if not request.GET.get("status"):
        permits = permits.filter(state__in=Permit.LIVE, valid_until__gte=agency_today())
    return _FleetPermitFilter(request.GET, permits)


def _chosen(found: FilterSet, selection: Any) -> QuerySet[Any]:
    # A filter that cannot be read must not widen to everything.
    cleaned(found.form)
    return Selection(selection).among(found.qs)


def _back_to(name: str, request: SignedInRequest) -> HttpResponse:
    return redirect(reverse(name, query=request.GET))


@party_required
@require_safe
def permit_list(request: SignedInRequest) -> HttpResponse:
    found = _permits(request)
    permits = found.qs.select_related("request", "carrier").prefetch_related("renewals", "supersedes")
    page = Paginator(permits.order_by("valid_until", "pk"), _PAGE_ROWS).get_page(request.GET.get("page"))
    context = {"form": found.form, "page": page, "rows": with_renewals(page)}
    if request.user.is_carrier:
        context["batches"] = Batch.objects.visible_to(request.user).only("kind", "created_at")[:5]
        context["imported_count"] = ImportedPermit.objects.visible_to(request.user).count()
    return render(request, "fleets/permits.html", context)


@party_required
@require_POST
def download(request: SignedInRequest) -> HttpResponseBase:
    with as_message(request):
        return archive.download(_chosen(_permits(request), request.POST))
    return _back_to("permit-list", request)


@carrier_required
@require_POST
@limited("batch")
def renew(request: SignedInRequest) -> HttpResponse:
    with as_message(request):
        return redirect(batches.renew_many(by=request.user, permits=_chosen(_permits(request), request.POST)))
    return _back_to("permit-list", request)


@carrier_required
@require_POST
@limited("batch")
def renew_imported(request: SignedInRequest) -> HttpResponse:
    found = ImportedFilter(request.GET, ImportedPermit.objects.visible_to(request.user))
    with as_message(request):
        return redirect(batches.renew_imported(by=request.user, permits=_chosen(found, request.POST)))
    return _back_to("imported-list", request)


@carrier_required
@limited("batch")
def request_many(request: SignedInRequest) -> HttpResponse:
    fleet = search_fleet(request.user, request.GET.get("q", "").replace("\0", "").strip()[:100])
    form = ManyRequestsForm(request.POST or None, initial=initial_for_link({}, []))
    if form.is_valid():
        with on_form(form):
            vehicles = Selection(request.POST).among(fleet)
            return redirect(batches.request_many(by=request.user, vehicles=vehicles, **form.draft_values()))
    count = fleet.count()
    listed = fleet if count <= _MOST_TICKS else fleet.none()
    context = {"form": form, "count": count, "vehicles": listed, "ticked": request.POST.getlist("id")}
    return render(request, "fleets/request.html", context)


@party_required
@require_safe
def batch_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.visible_to(request.user), pk=pk)
    tally = tally_of(batch)
    context = {"batch": batch, "tally": tally, "counts": summary.counts(tally)}
    if "HX-Request" not in request.headers:
        unissued = {} if tally.waiting else summary.unissued(batch)
        return render(request, "fleets/batch.html", context | {"unissued": unissued})
    if tally.waiting:
        return render(request, "fleets/progress.html", context)
    return HttpResponse(status=204, headers={"HX-Refresh": "true"})
