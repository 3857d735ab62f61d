"""One bridge's page."""

from dataclasses import replace
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from inventory.access import public_read, visible_attachments, visible_changes
from inventory.bridge_file import STRUCTURE_FIELDS
from inventory.drawing.elevation import elevation
from inventory.drawing.section import cross_section
from inventory.labels import labelled
from inventory.models import Bridge, StructuralUnit
from inventory.pages.wording import rating_labels
from inventory.parts import ids_of
from inventory.quality import missing_fields
from inventory.records import UnitRecord
from inventory.restricted import restricted_today, restrictions_on, roads_closed_with
from inventory.selectors import bridge_records, tracked_documents

RECENT_CHANGES = 10
_ALWAYS_SHOWN = {"design_class", "system", "scheme", "spans_m", "deck_width_m", "roadway_width_m", "year_built"}


def _unit(unit: UnitRecord) -> dict[str, Any]:
    presumed = {item.field: item for item in unit.presumed}
    values = {name: getattr(unit.structure, name) for name in STRUCTURE_FIELDS}
    # A drawing shows what is on record, never what is presumed.
    recorded = replace(unit.structure, **dict.fromkeys(presumed))
    return {
        "name": unit.name,
        "facts": [
            (*labelled(name, value, StructuralUnit), presumed.get(name))
            for name, value in values.items()
            if value not in (None, ()) or name in _ALWAYS_SHOWN
        ],
        "signatures": {(item.signed_by, item.signed_on, item.reason): None for item in unit.presumed},
        "elevation": elevation(recorded),
        "section": cross_section(recorded),
    }


@require_safe
@public_read
def bridge_detail(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge.objects.prefetch_related("crossings"), pk=pk)
    record = bridge_records([pk])[pk]
    document = tracked_documents([pk])[pk]
    history = visible_changes(request.user).filter(bridge=bridge)
    changes = list(history if "history" in request.GET else history[: RECENT_CHANGES + 1])
    more_changes = len(changes) > RECENT_CHANGES and "history" not in request.GET
    context = {
        "bridge": bridge,
        "record": record,
        "reach": restricted_today(),
        "units": [
            _unit(unit) | {"id": key} for unit, key in zip(record.units, ids_of(document, "units"), strict=False)
        ],
        "crossings": list(zip(bridge.crossings.all(), ids_of(document, "crossings"), strict=False)),
        "roads_beneath": roads_closed_with(bridge),
        "ratings": [(rating, *rating_labels(rating)) for rating in record.ratings],
        "missing": [labelled(name, None)[0] for name in missing_fields(document)],
        "pins": bridge.geometry and [{"position": (record.longitude, record.latitude)}],
        "inspections": bridge.inspections.all(),
        "restrictions": restrictions_on(bridge).order_by("-id"),
        "attachments": visible_attachments(request.user).filter(bridge=bridge),
        "changes": changes[:-1] if more_changes else changes,
        "more_changes": more_changes,
        "today": timezone.localdate(),
        "panels": settings.BRIDGE_PANELS,
    }
    return render(request, "inventory/bridge_detail.html", context)
