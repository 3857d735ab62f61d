"""What each other owner must agree to, and what the answers so far come to.

A consent settles what an approval would, for one vehicle, and for the km, days and findings that were asked about.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from analysis import InputError
from permits.models import Consultation, Evaluation, PermitRequest, Referral, Stage
from permits.office.selectors.staff_terms import StaffTerm, TermKind
from permits.office.services.objections import Objection, objections_to
from permits.validity.grounds import Override

_AGAINST = (Stage.REFUSED, Stage.WITHDRAWN)


@dataclass(frozen=True)
class Consents:
    """A request's consultations, the oldest first, set against one of its evaluations."""

    evaluation: Evaluation
    objections: Sequence[Objection]
    consultations: Sequence[Consultation]

    @classmethod
    def of(cls, request: PermitRequest, evaluation: Evaluation) -> "Consents":
        consultations = request.consultations.exclude(stage=Stage.CLOSED).select_related("owner", "answered_by")
        return cls(evaluation, objections_to(evaluation), list(consultations))

    @property
    def days(self) -> tuple[date, date]:
        terms = self.evaluation.result["terms"]
        return date.fromisoformat(terms["start"]), date.fromisoformat(terms["end"])

    @property
    def needs(self) -> dict[str, list[Objection]]:
        """By owner, the objections that its consent would meet: its km, and its structures that lack only data."""
        needs = defaultdict(list)
        for objection in self.objections:
            if objection.owner:
                needs[objection.owner].append(objection)
        for objection in self.objections:
            if objection.voucher in needs:
                needs[objection.voucher].append(objection)
        return dict(needs)

    @property
    def left_to_the_agency(self) -> list[Objection]:
        """The objections that no owner's consent would meet."""
        owners = self.needs
        return [item for item in self.objections if not item.owner and item.voucher not in owners]

    @property
    def awaited(self) -> list[str]:
        """The owners that have not agreed to all that they must."""
        overrides = self.overrides
        return [owner for owner, need in self.needs.items() if not all(item.met_by(overrides) for item in need)]

    def takes_in(self, consultation: Consultation, objections: Iterable[Objection]) -> bool:
        """Whether it asked about all of these, on all of the trip's days."""
        first_day, last_day = self.days
        has_the_days = consultation.starts_on <= first_day and last_day <= consultation.ends_on
        return has_the_days and all(objection.met_by(consultation.covers) for objection in objections)

    def latest(self, owner: str) -> Consultation | None:
        return next((item for item in reversed(self.consultations) if item.owner.name == owner), None)

    @property
    def given(self) -> list[Consultation]:
        """The consents that stand, the newest first. An owner's later no stands over its earlier yes."""
        last_no = {item.owner_id: item.pk for item in self.consultations if item.stage in _AGAINST}
        consented = [item for item in reversed(self.consultations) if item.stage == Stage.CONSENTED]
        return [item for item in consented if item.pk > last_no.get(item.owner_id, 0)]

    @property
    def overrides(self) -> list[Override]:
        """For the decision: one for each consent that it rests on, and one for each finding that an owner settles."""
        given = self.given
        overrides = {}
        for need in self.needs.values():
            for objection in need:
                if consent := next((item for item in given if self.takes_in(item, [objection])), None):
                    override = _override(consent, objection)
                    overrides[override["key"]] = override
        return list(overrides.values())

    @property
    def terms(self) -> list[StaffTerm]:
        """The conditions that the owners have set, and not lifted."""
        return [
            StaffTerm(TermKind.OWNER_CONDITION, text, "", owner=consent.owner.name, consultation=consent.pk)
            for consent in self.given
            for text in consent.standing_conditions
        ]

    @property
    def _open(self) -> list[Consultation]:
        """The latest consultation of each owner that is awaited."""
        return [latest for owner in self.awaited if (latest := self.latest(owner))]

    @property
    def refusals(self) -> list[Consultation]:
        return [item for item in self._open if item.stage in _AGAINST]

    @property
    def outcome(self) -> str:
        """The engine's, as the owners' answers change it."""
        if self.evaluation.outcome != "refer" or not self.needs:
            return self.evaluation.outcome
        if self.refusals:
            return "deny"
        return "refer" if self.awaited or self.left_to_the_agency else "issue"

    @property
    def referral(self) -> str:
        """The `Referral` of a request that waits for owners alone, by what most needs doing. Or else ""."""
        if self.outcome != "refer" or self.left_to_the_agency:
            return ""
        consultations = self._open
        if any(item.stage == Stage.PROPOSED for item in consultations):
            return Referral.PROPOSAL
        if any(item.is_overdue for item in consultations):
            return Referral.UNANSWERED
        return Referral.CONSENT if all(item.has_account for item in consultations) else Referral.LETTER

    def require_all(self) -> None:
        """Refuse to issue over a stretch whose owner has not consented."""
        overrides = self.overrides
        for objection in self.objections:
            if objection.owner and not objection.met_by(overrides):
                raise InputError("{owner} has not consented, and no override stands for that.", owner=objection.owner)


def _override(consent: Consultation, objection: Objection) -> Override:
    assert consent.answered_by is not None and consent.answered_at is not None
    owner = consent.owner.name
    day = timezone.localdate(consent.answered_at, timezone.get_default_timezone())
    reason = f"{owner}: " + ", ".join(filter(None, (consent.signed_by, consent.letter, day.isoformat())))
    override = objection.overridden(consent.answered_by, reason) | {"owner": owner, "consultation": consent.pk}
    if objection.owner:
        agreed = [stretch for cover in consent.covers for stretch in cover.get("agreed", ())]
        override |= {"key": f"consent:{consent.pk}", "code": "given", "agreed": agreed}
    return override
