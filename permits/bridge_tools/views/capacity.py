"""Editing a unit's second-level data, and printing its calculation sheets."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.access import staff_required
from analysis import InputError
from inventory.details import KINDS, label_of, parts, shown
from inventory.errors import explain
from inventory.models import Bridge, StructuralUnit
from inventory.pages.editing import author_of
from inventory.pages.wording import labelled, plain
from inventory.records import BridgeRecord, UnitRecord
from inventory.selectors import bridge_records
from inventory.services import update_unit
from permits.bridge_tools.forms.details import DetailsForm, flattened, rearranged
from permits.bridge_tools.services.sheets import SHEETS, SheetForm, crossing_label, sheet_for
from permits.selectors import current_policy

_GEOMETRY = ("design_class", "system", "spans_m", "cantilevers_m", "hinges_m", "roadway_width_m", "girders")
_MORE_GEOMETRY = ("girder_spacing_m", "skew_deg", "radius_m", "dead_load_kn_m")


def unit_of(pk: int, number: int) -> tuple[Bridge, BridgeRecord, UnitRecord]:
    """Units count from 1."""
    bridge = get_object_or_404(Bridge, pk=pk)
    record = bridge_records([bridge.pk])[bridge.pk]
    if not 1 <= number <= len(record.units):
        raise Http404
    return bridge, record, record.units[number - 1]


def _unit_name(record: BridgeRecord, number: int) -> str:
    return "" if len(record.units) == 1 else record.units[number - 1].name or _("Unit %s") % number


@staff_required
def edit(request: HttpRequest, pk: int, number: int, kind: str) -> HttpResponse:
    bridge, record, unit = unit_of(pk, number)
    if kind not in KINDS:
        raise Http404
    stored, posted = unit.details.get(kind), request.POST.dict()
    version = hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()[:16]
    back = f"{reverse('bridge-detail', args=[pk])}#capacity"
    saving = request.method == "POST" and not {"add", "remove"} & posted.keys()
    values = rearranged(kind, posted) if request.method == "POST" else flattened(kind, stored)
    form = DetailsForm(kind, values, bound=saving)
    form.focus_on_last_row(posted.get("add") or posted.get("remove", "").partition("[")[0])
    if saving and posted.get("version") != version:
        form.add_error(
            None, _("Someone changed this data while you were editing. Save again to replace their version.")
        )
    elif saving and ("delete" in posted or form.is_valid()):
        value = None if "delete" in posted else form.value()
        try:
            update_unit(bridge, number - 1, changes={"details": {kind: value}}, author=author_of(request))
        except InputError as error:
            form.refuse(error)
        else:
            messages.success(request, _("Saved."))
            return redirect(back)
    context = {
        "bridge": bridge,
        "title": _(KINDS[kind].label),
        "lead": KINDS[kind].hint and _(KINDS[kind].hint),
        "unit_name": _unit_name(record, number),
        "form": form,
        "back": back,
        "recorded": stored is not None,
        # Adding a row must not hide an edit that someone else made meanwhile.
        "version": version if saving else posted.get("version", version),
    }
    return render(request, "permits/capacity/edit.html", context)


@staff_required
def sheet(request: HttpRequest, pk: int, number: int, kind: str) -> HttpResponse:
    bridge, record, unit = unit_of(pk, number)
    if kind not in SHEETS or kind not in unit.details:
        raise Http404
    form = SheetForm(request.GET)
    geometry = ((name, getattr(unit.structure, name)) for name in (*_GEOMETRY, *_MORE_GEOMETRY))
    context: dict[str, Any] = {
        "bridge": bridge,
        "number": number,
        "kind": kind,
        "title": _(KINDS[kind].label),
        "unit_name": _unit_name(record, number),
        "form": form,
        "today": timezone.localdate(),
        "geometry": [labelled(name, value, StructuralUnit) for name, value in geometry if value not in (None, ())],
        "presumed": [labelled(item.field, None, StructuralUnit)[0] for item in unit.presumed],
        "data": list(_data(kind, unit.details[kind])),
    }
    if form.is_valid():
        trip, traffic = form.trip(current_policy())
        context |= {"trip": trip, "crossing": crossing_label(form.crossing_name)}
        try:
            context["sheet"] = sheet_for(kind, trip, record, unit, traffic)
        except InputError as error:
            context["problem"] = explain(error)
    return render(request, "permits/capacity/sheet.html", context)


def _data(kind: str, values: dict[str, Any]) -> Iterator[tuple[str, int, list[tuple[str, list[str]]]]]:
    """The recorded data as tables: a caption, how many numbered columns it has, and its lines."""
    tables = [("", KINDS[kind], [values], False)] + [
        (_(spec.label), spec, values[name] if spec.kind == "rows" else [values[name]], spec.kind == "rows")
        for name, spec in parts(KINDS[kind]).items()
        if spec.record and values.get(name)
    ]
    for caption, spec, rows, numbered in tables:
        lines = [
            (label_of(name, part), [plain(shown(name, part, row.get(name))) for row in rows])
            for name, part in parts(spec).items()
            if not part.record and any(row.get(name) is not None for row in rows)
        ]
        yield caption, len(rows) * numbered, lines
