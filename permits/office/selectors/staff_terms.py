"""What staff and owners have set on a permit. It follows amendment and renewal until it is lifted."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Any

from django.utils.translation import gettext as _

from accounts.audit import digest_of, trail_of
from accounts.models import Event, Role, User
from inventory.models import Bridge
from permits.models import Consultation, Evaluation, ImportedPermit, Permit, PermitRequest, PermitStatus
from permits.office.selectors.succession import line_of
from permits.wording.formatting import local_date


class TermKind(StrEnum):
    CONDITION = "condition"
    ESCORT = "escort"
    LAST_DAY = "last_day"
    REVOCATION = "revocation"
    OWNER_CONDITION = "owner_condition"


@dataclass(frozen=True)
class StaffTerm:
    """`text` is a condition's or an escort's words, a last day in ISO form, or the reason for a revocation."""

    kind: str
    text: str
    role: str  # of whoever set it
    bridge: str = ""  # the code that the bridge had when it was last on the route
    bridge_id: int | None = None
    escort: dict[str, Any] | None = None
    owner: str = ""  # the road owner that set it, and alone may lift it
    consultation: int | None = None  # in which it did

    @property
    def key(self) -> str:
        """The same through every amendment, and through a change of the bridge's code."""
        return digest_of([self.kind, self.text, self.owner or self.bridge_id])[:16]

    @property
    def needs_engineer(self) -> bool:
        """Whether only an engineer may lift it."""
        return self.role == Role.ENGINEER

    @property
    def label(self) -> str:
        if self.kind == TermKind.LAST_DAY:
            return _("No travel after %(day)s") % {"day": local_date(date.fromisoformat(self.text))}
        if self.kind == TermKind.REVOCATION:
            return _("Revoked: %(reason)s") % {"reason": self.text}
        return ": ".join(filter(None, (self.owner, self.bridge, self.text)))

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def terms_of(permit: Permit) -> list[StaffTerm]:
    """Those that it was issued with, including any on a bridge that its route has left, and its revocation.

    A condition that its owner has lifted since is left out.
    """
    stored = permit.decision.face.get("staff_terms")
    terms = _terms_from_decision(permit) if stored is None else [StaffTerm(**term) for term in stored]
    terms = [term for term in terms if not _is_lifted(term)]
    if permit.state == PermitStatus.REVOKED:
        entry = trail_of(permit.request).filter(event=Event.PERMIT_REVOKED).last()
        terms.append(StaffTerm(TermKind.REVOCATION, permit.state_reason, _role_of(entry.actor if entry else None)))
    return terms


def _is_lifted(term: StaffTerm) -> bool:
    return term.consultation is not None and term.text in Consultation.objects.get(pk=term.consultation).lifted


def inherited_terms(request: PermitRequest) -> list[StaffTerm]:
    """The terms of the permit that the request amends, renews or stands beside, as they are now.

    What a reviewer set or lifted in approving the request, before its fee was paid, is taken into account.
    """
    followed = request.replaces or request.renews or request.beside
    terms = terms_of(line_of(followed)[0]) if followed else []
    if request.renews_imported:
        terms += _imported_terms(request.renews_imported)
    if request.held is None:
        return terms
    lifted = {StaffTerm(**term).key for term in request.held.lifted}
    approved = [StaffTerm(**term) for term in request.held.terms]
    kept = [term for term in terms if term.key not in lifted]
    return distinct([*(term for term in approved if not _is_lifted(term)), *kept])


def _imported_terms(permit: ImportedPermit) -> list[StaffTerm]:
    """Nothing here knows why its issuer set a condition, so each stands until staff lift it."""
    terms = [StaffTerm(TermKind.CONDITION, line, Role.ANALYST.value) for line in permit.conditions.splitlines()]
    if permit.revoked_at:
        terms.append(StaffTerm(TermKind.REVOCATION, permit.revoked_for, Role.ANALYST.value))
    return terms


def distinct(terms: Iterable[StaffTerm]) -> list[StaffTerm]:
    """Each term once, in order. One that an engineer has also set is the engineer's."""
    by_key: dict[str, StaffTerm] = {}
    for term in terms:
        if term.key not in by_key or term.needs_engineer:
            by_key[term.key] = term
    return list(by_key.values())


def last_day_allowed(terms: Iterable[StaffTerm]) -> date:
    days = [date.fromisoformat(term.text) for term in terms if term.kind == TermKind.LAST_DAY]
    return min(days, default=date.max)


def bridge_ids(evaluation: Evaluation) -> dict[str, int]:
    """The id of each bridge on its route or in its area, by the code that the bridge then had."""
    if evaluation.is_for_network:
        places = [structure["place"] for structure in evaluation.network_map["structures"]]
        return {place["bridge_code"]: place["bridge_id"] for place in places}
    return {item["bridge"]["code"]: item["bridge"]["id"] for item in evaluation.inputs["scan"]["crossings"]}


def on_route(terms: Iterable[StaffTerm], evaluation: Evaluation) -> list[StaffTerm]:
    """The terms, with each bridge of the evaluation's route named as it is there."""
    ids = bridge_ids(evaluation)
    codes = {bridge_id: code for code, bridge_id in ids.items()}
    placed = []
    for term in terms:
        if term.bridge_id in codes:
            term = replace(term, bridge=codes[term.bridge_id])
        elif term.bridge_id and term.bridge in ids and not Bridge.objects.filter(pk=term.bridge_id).exists():
            # The bridge was deleted and entered again.
            term = replace(term, bridge_id=ids[term.bridge])
        placed.append(term)
    return placed


def printed_conditions(terms: Iterable[StaffTerm], evaluation: Evaluation) -> list[dict[str, Any]]:
    """A decision's `conditions`: the terms in words that hold for the whole trip or for a bridge or owner on it."""
    crossed = {None, *bridge_ids(evaluation).values()}
    on_its_roads = evaluation.network_map if evaluation.is_for_network else evaluation.result
    owners = {owned["owner"] for owned in on_its_roads.get("owners", ())}
    conditions: list[dict[str, Any]] = []
    for term in terms:
        if term.kind == TermKind.OWNER_CONDITION and term.owner in owners:
            conditions.append({"bridge": "", "text": term.label})
        elif term.kind in (TermKind.CONDITION, TermKind.ESCORT) and term.bridge_id in crossed:
            escort = {"escort": term.escort} if term.escort else {}
            conditions.append({"bridge": term.bridge, "text": term.text, **escort})
    return conditions


def term_from_condition(condition: dict[str, Any], role: str, ids: dict[str, int]) -> StaffTerm:
    """`condition` is as a decision stores it, and `ids` as `bridge_ids` gives them."""
    escort = condition.get("escort")
    kind = TermKind.ESCORT if escort else TermKind.CONDITION
    return StaffTerm(kind, condition["text"], role, condition["bridge"], ids.get(condition["bridge"]), escort)


def _terms_from_decision(permit: Permit) -> list[StaffTerm]:
    """Release 0.1.0 kept no list of terms. They count as those of whoever signed the permit."""
    decision = permit.decision
    role = _role_of(decision.decided_by)
    ids = bridge_ids(decision.evaluation) if decision.evaluation else {}
    terms = [term_from_condition(condition, role, ids) for condition in decision.conditions]
    if permit.valid_until < permit.request.ends_on:
        terms.append(StaffTerm(TermKind.LAST_DAY, permit.valid_until.isoformat(), role))
    return terms


def _role_of(user: User | None) -> str:
    return user.role if user else ""
