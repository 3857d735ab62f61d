"""The escort that a reviewer sets, where the policy's table gives none."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from permits.engine.findings import Note
from permits.office.services.objections import Objection


def escort_objections(objections: Sequence[Objection]) -> list[Objection]:
    """Those that only the setting of an escort answers."""
    return [item for item in objections if item.finding.check == "escort" and not item.finding.is_error]


def escort_condition(objections: Sequence[Objection], escort: Mapping[str, Any] | None) -> dict[str, Any] | None:
    """The condition that prints `escort`, which has `vehicles`, `police` and `speed_km_h`. None where none is due."""
    due = escort_objections(objections)
    if escort is None:
        if due:
            raise ValidationError({"escort": _("Set the escort: the policy's table gives none for this load.")})
        return None

    vehicles = escort.get("vehicles") or 0
    police = bool(escort.get("police"))
    counted_on = any(objection.finding.code == "declared" for objection in due)
    if counted_on and not (vehicles or police):
        raise ValidationError({"escort": _("The bridges were checked for an escorted load, so it needs an escort.")})

    notes = [Note("police_escort" if police else "escort", {"vehicles": vehicles})]
    if speed_km_h := escort.get("speed_km_h"):
        notes.append(Note("speed", {"speed_km_h": speed_km_h}))
    # Like any condition that staff add, it is kept as text, in the agency's language.
    with translation.override(settings.LANGUAGE_CODE):
        text = " ".join(note.message for note in notes)
    return {"bridge": "", "text": text, "escort": {"vehicles": vehicles, "police": police, "speed_km_h": speed_km_h}}
