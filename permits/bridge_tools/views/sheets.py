"""Printing a unit's calculation sheets."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import staff_required
from analysis import InputError
from inventory.details import KINDS
from inventory.errors import explain
from permits.bridge_tools import presentation
from permits.bridge_tools.forms.sheet import SheetForm, crossing_label
from permits.bridge_tools.selectors import unit_or_404
from permits.bridge_tools.services.sheets import has_sheet, sheet_for
from permits.selectors import current_policy


@staff_required
def sheet(request: HttpRequest, pk: int, number: int, kind: str) -> HttpResponse:
    bridge, record, unit = unit_or_404(pk, number)
    if not has_sheet(unit, kind):
        raise Http404
    form = SheetForm(request.GET)
    context: dict[str, Any] = {
        "bridge": bridge,
        "number": number,
        "kind": kind,
        "title": _(KINDS[kind].label),
        "unit_name": presentation.unit_name(record, number),
        "form": form,
        "today": timezone.localdate(),
        "geometry": presentation.recorded_geometry(unit),
        "presumed": presentation.presumed_labels(unit),
        "data": list(presentation.data_tables(kind, unit.details[kind])),
    }
    if form.is_valid():
        trip = form.trip(current_policy())
        context |= {"trip": trip, "crossing": crossing_label(form.crossing_name)}
        try:
            context["sheet"] = sheet_for(kind, trip, record, unit, form.traffic())
        except InputError as error:
            context["problem"] = explain(error)
    return render(request, "permits/capacity/sheet.html", context)
