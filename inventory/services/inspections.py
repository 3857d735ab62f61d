"""Inspections. The latest one sets the bridge's condition."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone

from analysis import InputError
from inventory.history import Author, editing
from inventory.models import Bridge, Inspection
from inventory.placing import RoadLines
from inventory.selectors import tracked_documents
from inventory.services.grades import Grade, following_inspections, inspected_grades
from inventory.services.rows import delete_row, reload, save_row
from inventory.services.storage import Edit, store
from inventory.signals import Notice


def save_inspection(inspection: Inspection | None = None, *, values: Mapping[str, Any], author: Author) -> Inspection:
    """Add one, with `bridge` among the values; or correct the one given."""
    bridge = inspection.bridge if inspection else values.get("bridge")
    with editing(author) as notices:
        were = _grades_of(bridge) if isinstance(bridge, Bridge) else []
        row = save_row(inspection or Inspection(), values, check_inspection, author)
        if row.bridge != bridge:
            raise InputError("An inspection cannot move to another bridge.")
        notices += _follow(row.bridge, were, author)
    return row


def delete_inspection(inspection: Inspection, *, author: Author) -> None:
    """The bridge gets back the grade that it would have without it."""
    with editing(author) as notices:
        bridge = inspection.bridge
        were = _grades_of(bridge)
        delete_row(inspection, author)
        notices += _follow(bridge, were, author)


def _grades_of(bridge: Bridge) -> list[Grade]:
    reload(bridge)
    return inspected_grades([bridge.pk]).get(bridge.pk, [])


def _follow(bridge: Bridge, were: list[Grade], author: Author) -> list[Notice]:
    before = tracked_documents([bridge.pk])[bridge.pk]
    after = following_inspections(bridge.pk, before, were, _grades_of(bridge))
    notices = store([Edit(bridge.pk, before, after)], author, RoadLines([bridge.road]))
    bridge.refresh_from_db()
    return [notice for notice in notices if notice.events]


def check_inspection(row: Inspection) -> None:
    if row.inspected_on > timezone.localdate() or row.inspected_on.year < 1800:
        raise InputError(
            "{field} cannot be {value}: it must be a past date.", field="inspected_on", value=row.inspected_on
        )
    if row.next_due_on and row.next_due_on <= row.inspected_on:
        raise InputError("The next inspection must come after this one.")
    if row.standard == Inspection.Standard.DNIT_010 and row.grade == 0:
        raise InputError("DNIT 010 grades run from 1 to 5.")
