"""Settling the terms of a permit that staff issue: those that carry over, less those lifted, with those added."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from accounts.models import Role, User
from analysis import InputError
from permits.models import Evaluation
from permits.models.issued import agency_today
from permits.office.selectors.staff_terms import (
    StaffTerm,
    TermKind,
    bridge_ids,
    distinct,
    last_day_allowed,
    term_from_condition,
)
from permits.office.services.escorts import escort_objections
from permits.office.services.locking import Conflict, required_text
from permits.office.services.objections import objections_to

Conditions = Sequence[Mapping[str, str]]


@dataclass(frozen=True)
class Settlement:
    """The terms that a permit is issued with, and the earlier ones that were lifted."""

    terms: Sequence[StaffTerm] = ()
    lifted: Sequence[StaffTerm] = ()


def settle(
    by: User,
    evaluation: Evaluation,
    earlier: Sequence[StaffTerm],
    *,
    period: tuple[date, date],
    lift: Collection[str],
    reason: str,
    conditions: Conditions,
    escort: dict[str, Any] | None,
    valid_until: date | None,
) -> Settlement:
    """`lift` holds keys of `earlier` terms, and `escort` is a condition. `period` is the longest that was checked."""
    lifted = _lifted(by, earlier, lift, reason)
    kept = [term for term in earlier if term not in lifted]
    if any(term.kind == TermKind.REVOCATION for term in kept):
        raise ValidationError({"lift": _("The permit that this follows was revoked. Lift the revocation, or deny.")})

    ids = bridge_ids(evaluation)
    added = [term_from_condition(condition, by.role, ids) for condition in _cleaned(conditions, ids)]
    if escort:
        changed = [term for term in kept if _gives_way(term, escort["escort"], by)]
        kept = [term for term in kept if term not in changed]
        # An engineer's escort stays an engineer's when another reviewer strengthens it.
        role = Role.ENGINEER.value if any(term.needs_engineer for term in changed) else by.role
        added.append(term_from_condition(escort, role, ids))
    elif any(term.escort for term in lifted) and escort_objections(objections_to(evaluation)):
        raise ValidationError({"lift": _("This load needs an escort: it can be changed, but not lifted.")})

    first, last = period
    last = _check_period(valid_until, first, last, last_day_allowed(kept))
    if valid_until and valid_until < last:
        added.append(StaffTerm(TermKind.LAST_DAY, valid_until.isoformat(), by.role))
    return Settlement(distinct([*kept, *added]), lifted)


def _lifted(by: User, earlier: Sequence[StaffTerm], keys: Collection[str], reason: str) -> list[StaffTerm]:
    lifted = [term for term in earlier if term.key in keys]
    if len(lifted) < len(set(keys)):
        raise Conflict("The permit's terms have changed. Read them again, then decide.")
    for term in lifted:
        _require_authority(by, term)
    if lifted and not reason.strip():
        raise ValidationError({"reason": _("Say why the terms are lifted.")})
    return lifted


def _require_authority(by: User, term: StaffTerm) -> None:
    if term.owner:
        raise PermissionDenied(_("Only the road owner that set a condition can lift it."))
    if term.needs_engineer and not by.is_engineer:
        raise PermissionDenied(_("Only a bridge engineer can lift what an engineer has set."))


def _gives_way(term: StaffTerm, escort: Mapping[str, Any], by: User) -> bool:
    """Whether the term is an earlier escort, other than this one. To lighten an escort is to lift it."""
    before = term.escort
    if before is None or before == escort:
        return False
    is_faster = (escort["speed_km_h"] or math.inf) > (before["speed_km_h"] or math.inf)
    if is_faster or escort["vehicles"] < before["vehicles"] or escort["police"] < before["police"]:
        _require_authority(by, term)
    return True


def _cleaned(conditions: Conditions, codes_on_route: Collection[str]) -> list[dict[str, Any]]:
    cleaned = []
    for condition in conditions:
        # A condition without a bridge holds for the whole trip.
        code = condition.get("bridge") or ""
        text = required_text(condition["text"], "conditions")
        if code and code not in codes_on_route:
            raise ValidationError({"conditions": _("A condition names a bridge that is not on the route.")})
        cleaned.append({"bridge": code, "text": text})
    return cleaned


def _check_period(chosen: date | None, first: date, last: date, allowed: date) -> date:
    """The latest day that the permit may have. The `chosen` one must lie between today, or `first`, and that."""
    if last < agency_today():
        raise InputError("The last day has passed, so no permit can be issued.")
    first = max(first, agency_today())
    if allowed < (chosen or first) <= last:
        raise ValidationError({"lift": _("Staff ended the earlier permit sooner. Lift that limit to go beyond it.")})
    if chosen and not first <= chosen <= last:
        raise ValidationError({"valid_until": _("Choose a day within the period that is left.")})
    return min(last, allowed)
