"""Inspections. The latest one sets the bridge's condition."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone

from analysis import InputError
from inventory.history import Author, editing
from inventory.models import Bridge, Inspection
from inventory.services.bridges import revise_bridge
from inventory.services.rows import delete_row, save_row
from inventory.signals import Notice


def save_inspection(inspection: Inspection | None = None, *, values: Mapping[str, Any], author: Author) -> Inspection:
    """Add one, with `bridge` among the values; or correct the one given."""
    with editing(author) as notices:
        old = Inspection.objects.get(pk=inspection.pk) if inspection else None
        row = save_row(inspection or Inspection(), values, check_inspection, author)
        if old and old.bridge_id != row.bridge_id:
            raise InputError("An inspection cannot move to another bridge.")
        notices += _follow_latest(row.bridge, old, author)
    return row


def delete_inspection(inspection: Inspection, *, author: Author) -> None:
    with editing(author) as notices:
        delete_row(inspection, author)
        notices += _follow_latest(inspection.bridge, inspection, author)


def _follow_latest(bridge: Bridge, replaced: Inspection | None, author: Author) -> list[Notice]:
    bridge.refresh_from_db()
    latest = bridge.inspections.first()
    lost_basis = replaced and (replaced.inspected_on, replaced.grade) == (bridge.inspected_on, bridge.condition)
    if lost_basis or (latest and latest.inspected_on >= (bridge.inspected_on or latest.inspected_on)):
        changes = {"condition": latest and latest.grade, "inspected_on": latest and latest.inspected_on}
        return revise_bridge(bridge, changes, author)
    return []


def check_inspection(row: Inspection) -> None:
    if row.inspected_on > timezone.localdate() or row.inspected_on.year < 1800:
        raise InputError(
            "{field} cannot be {value}: it must be a past date.", field="inspected_on", value=row.inspected_on
        )
    if row.next_due_on and row.next_due_on <= row.inspected_on:
        raise InputError("The next inspection must come after this one.")
    if row.standard == Inspection.Standard.DNIT_010 and row.grade == 0:
        raise InputError("DNIT 010 grades run from 1 to 5.")
