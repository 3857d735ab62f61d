"""Recording an engineer's study or a load test on a bridge."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require
from accounts.models import Event, Role, User
from inventory.models import Bridge
from inventory.selectors import bridge_records
from permits.engine.rulings import CONDITIONS, bridge_state
from permits.engine.table import RULABLE
from permits.engine.vehicles import parse_vehicle
from permits.models import RulingRecord
from permits.models.issued import agency_today
from permits.office.services import files
from permits.office.services.locking import Conflict, required_text
from permits.office.services.surveys import enqueue_ruling_change


def record(
    *,
    by: User,
    bridge: Bridge,
    kind: str,
    reference: str,
    spec: Mapping[str, Any],
    permit_kind: str,
    checks: Sequence[str],
    document: File,
    conditions: Sequence[str] = (),
    valid_until: date | None = None,
    remarks: str = "",
) -> RulingRecord:
    """Clear the vehicle in `spec` on the bridge as it stands, for `checks`. Sent twice, it is recorded once."""
    require(by, Role.ENGINEER)
    if not checks or not set(checks) <= set(RULABLE):
        raise ValidationError({"checks": _("Choose the checks that the document covers.")})
    if conditions and permit_kind != "single_trip":
        raise ValidationError({"conditions": _("Only an escorted single trip can be held to crossing conditions.")})
    if valid_until and valid_until < agency_today():
        raise ValidationError({"valid_until": _("This day has passed.")})
    terms: dict[str, Any] = {
        "kind": kind,
        "reference": required_text(reference, "reference"),
        "spec": parse_vehicle(spec).as_dict(),
        "permit_kind": permit_kind,
        "conditions": [condition for condition in CONDITIONS if condition in conditions],
        "checks": [check for check in RULABLE if check in checks],
        "valid_from": agency_today(),
        "valid_until": valid_until,
        "remarks": remarks,
    }
    ruling = RulingRecord(bridge=bridge, engineer=by, signed_by=str(by), **terms)
    files.store(ruling, document)
    with audit.official_act():
        bridge_record = bridge_records([bridge.pk])[bridge.pk]
        ruling.bridge_state = bridge_state(bridge_record)
        same_document = _in_force().filter(bridge=bridge, bridge_state=ruling.bridge_state, sha256=ruling.sha256)
        for other in same_document:
            if all(getattr(other, field) == value for field, value in terms.items()):
                ruling.file.delete(save=False)
                return other
        ruling.save()
        audit.record(Event.RULING_RECORDED, ruling, by, bridge=bridge.code, sha256=ruling.sha256, **terms)
        enqueue_ruling_change(bridge.pk, may_stop=False)
    return ruling


def _in_force() -> QuerySet[RulingRecord]:
    return RulingRecord.objects.filter(state=RulingRecord.State.IN_FORCE)


def withdraw(*, by: User, ruling: RulingRecord, reason: str) -> RulingRecord:
    """Permits that leaned on it are checked again."""
    require(by, Role.ENGINEER)
    reason = required_text(reason, "reason")
    with audit.official_act():
        withdrawn = _in_force().filter(pk=ruling.pk).update(state=RulingRecord.State.WITHDRAWN, state_reason=reason)
        if not withdrawn:
            raise Conflict("This ruling is no longer in force.")
        audit.record(
            Event.RULING_WITHDRAWN, ruling, by, bridge=ruling.bridge.code, reference=ruling.reference, text=reason
        )
        enqueue_ruling_change(ruling.bridge_id, may_stop=True)
    ruling.refresh_from_db()
    return ruling


def mark_lapsed(bridge_ids: Collection[int] | None = None) -> None:
    """The check ignores a ruling whose bridge has changed. This keeps it lapsed if the record is changed back.

    It looks at the rulings on these bridges, or by default at all.
    """
    in_force = _in_force().only("bridge_id", "bridge_state", "reference")
    rulings = [ruling for ruling in in_force if bridge_ids is None or ruling.bridge_id in bridge_ids]
    records = bridge_records({ruling.bridge_id for ruling in rulings}) if rulings else {}
    for ruling in rulings:
        if bridge_state(records[ruling.bridge_id]) != ruling.bridge_state:
            _in_force().filter(pk=ruling.pk).update(state=RulingRecord.State.LAPSED)
            audit.record(
                Event.RULING_LAPSED, ruling, None, bridge=records[ruling.bridge_id].code, reference=ruling.reference
            )
