"""Reading the cadastre as a whole: the list of bridges, the history and the data's quality."""

from itertools import groupby
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django_filters import FilterSet

from accounts.access import staff_required
from inventory.access import public_read
from inventory.filters import BridgeFilter
from inventory.gaps import GAPS, gap_counts, presumed_counts, survey_coverage
from inventory.maps.colourings import legend
from inventory.models import Bridge
from inventory.record_filters import ChangeFilter
from inventory.restricted import restricted_today

PAGE_SIZE = 50
MAIN_FILTERS = ("q", "road", "design_class", "condition")
EXPORTS = {"csv": "CSV", "xlsx": "Excel (XLSX)", "geojson": "GeoJSON", "gpkg": "GeoPackage"}


def page_in(request: HttpRequest, found: FilterSet, *columns: str) -> Page:
    """A filter that cannot be read picks nothing, and its field says why."""
    rows = found.qs if found.is_valid() else found.queryset.none()
    return Paginator(rows.values_list(*columns, flat=True) if columns else rows, PAGE_SIZE).get_page(
        request.GET.get("page")
    )


@require_safe
@public_read
def bridge_list(request: HttpRequest) -> HttpResponse:
    found = BridgeFilter(request.GET)
    # Ids first: sorting and skipping whole rows is slower.
    page = page_in(request, found, "pk")
    pks = list(page)
    rows = Bridge.objects.defer("geometry", "notes").in_bulk(pks)
    more = [field for field in found.form.visible_fields() if field.name not in MAIN_FILTERS]
    context: dict[str, Any] = {
        "form": found.form,
        "main_filters": [found.form[name] for name in MAIN_FILTERS],
        "more_filters": more,
        "more_open": any(field.value() for field in more),
        "filtered": any(field.value() for field in found.form if field.name != "ordering"),
        "page": page,
        "bridges": [rows[pk] for pk in pks if pk in rows],
        "reach": restricted_today(),
        "exports": EXPORTS,
    }
    return render(request, "inventory/bridge_list.html", context)


@staff_required
def change_list(request: HttpRequest) -> HttpResponse:
    found = ChangeFilter(request.GET)
    page = page_in(request, found)
    living = set(Bridge.objects.filter(pk__in=[change.bridge_id for change in page]).values_list("pk", flat=True))
    return render(request, "inventory/change_list.html", {"form": found.form, "page": page, "living": living})


@require_safe
@public_read
def data_quality(request: HttpRequest) -> HttpResponse:
    counts = gap_counts()
    levels = legend(Bridge.objects.all(), "completeness")
    presumed = presumed_counts()
    rows = [(key, gap, counts[key] - presumed.get(key, 0), presumed.get(key, 0)) for key, gap in GAPS.items()]
    context = {
        "levels": levels,
        "total": sum(count for _, count in levels),
        "groups": [(title, list(group)) for title, group in groupby(rows, lambda row: row[1].group)],
        "coverage": survey_coverage(),
    }
    return render(request, "inventory/data_quality.html", context)
