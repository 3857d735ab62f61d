"""Approvals. Each owner's engineer signs its own. The agency's also records those that others have signed on paper."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext

from analysis import InputError
from analysis.errors import number
from inventory.choices import OwnerKind
from inventory.history import Author, editing
from inventory.models import Approval, Owner
from inventory.models.approvals import MAX_ENGINEER_NAME
from inventory.ownership import known_range, parts_on_record
from inventory.records import Envelope
from inventory.selectors import joined_ranges
from inventory.services.rows import order_range, save_row
from inventory.services.signing import revoke, signature
from inventory.signals import Event, Notice

KmRanges = Mapping[str, Sequence[tuple[float, float]]]  # by road


def sign_approval(*, values: Mapping[str, Any], author: Author, in_area: KmRanges | None = None) -> Approval:
    """`in_area` is what lies within the `area` among the values. Without it, an area holds no road."""
    own = getattr(author.user, "owner", None)
    if own:
        if values.get("owner") not in (None, own):
            raise PermissionDenied(gettext("You may approve only your own roads."))
        values = {**values, "owner": own, "owner_engineer": author.name[:MAX_ENGINEER_NAME]}
    draft = Approval(**signature(author, own))
    with editing(author, approving=own) as notices:
        approval = save_row(draft, values, partial(_check, in_area or {}), author)
        notices.append(_notice(approval))
    return approval


def revoke_approval(approval: Approval, *, author: Author) -> Approval:
    return revoke(approval, _notice(approval), author, approval.owner)


def _notice(row: Approval) -> Notice:
    return Notice(frozenset({Event.APPROVAL_CHANGED}), None, row.road or None, row.km_from, row.km_to)


def _check(in_area: KmRanges, row: Approval) -> None:
    for field in fields(Envelope):
        number(field.name, getattr(row, field.name), 0.1, 2000)
    if not row.max_axle_t <= row.max_group_t <= row.max_gross_t or row.min_wheelbase_m > row.max_length_m:
        raise InputError(
            "The limits disagree: an axle over its group, a group over the whole, or axles over the length."
        )
    if row.ends_on and row.ends_on < max(row.starts_on or row.ends_on, timezone.localdate()):
        raise InputError("The last day cannot have passed, or come before the first.")

    if row.owner and row.owner.outside:
        raise InputError("{owner} issues its own permits, so its roads cannot be approved here.", owner=row.owner.name)
    is_another_s = row.owner is not None and row.owner.kind != OwnerKind.AGENCY
    if is_another_s != bool(row.owner_engineer):
        raise InputError("Name the owner's engineer on another owner's approval, and only there.")

    order_range(row)
    chosen = _owned(row)
    if row.road:
        chosen = _within(chosen, {row.road: [known_range(row.road, row.km_from, row.km_to)]})
    if row.area:
        chosen = _within(chosen, in_area)
    if not chosen:
        raise InputError("No stretch of this owner fits these choices.")
    row.stretches = [[road, *km_range] for road, ranges in joined_ranges(chosen).items() for km_range in ranges]


def _owned(row: Approval) -> list[tuple[str, float, float]]:
    own = {"", *Owner.objects.filter(kind=OwnerKind.AGENCY).values_list("name", flat=True)}
    names = {row.owner.name} if row.owner else own
    return [(road, part.low_km, part.high_km) for road, part in parts_on_record(row.road) if part.owner in names]


def _within(stretches: list[tuple[str, float, float]], bounds: KmRanges) -> list[tuple[str, float, float]]:
    return [
        (road, max(low_km, first_km), min(high_km, last_km))
        for road, low_km, high_km in stretches
        for first_km, last_km in bounds.get(road, ())
        if max(low_km, first_km) < min(high_km, last_km)
    ]
