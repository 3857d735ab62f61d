"""After payment, a reviewer's approval issues the permit only if it answers all that a new check has found."""

from permits.models import HeldDecision, PermitRequest, Resolution, Status
from permits.models.issued import agency_today
from permits.office.selectors.documents import WAIVED, missing_documents
from permits.office.selectors.staff_terms import StaffTerm, distinct, inherited_terms, last_day_allowed, on_route
from permits.office.services.consents import Consents
from permits.office.services.issuing import conclude
from permits.office.services.staff_terms import Settlement
from permits.validity.grounds import Override


def issue_as_held(request: PermitRequest, held: HeldDecision, consents: Consents) -> bool:
    """Whether it was issued. `consents` are of the new evaluation.

    The caller holds the lock. A request that has gone back to the staff stays with them.
    """
    evaluation = consents.evaluation
    terms = on_route(inherited_terms(request), evaluation)
    if request.status != Status.EVALUATING or evaluation.outcome == "not_required":
        return False
    if min(request.ends_on, last_day_allowed(terms)) < agency_today() or missing_documents(request, evaluation):
        return False
    # The permit that it follows may have been limited or revoked since.
    approved = {StaffTerm(**term).key for term in held.terms}
    if any(term.key not in approved for term in terms):
        return False
    overrides = _overrides_for(held, consents)
    if overrides is None:
        return False
    settlement = Settlement(distinct([*consents.terms, *terms]), [StaffTerm(**term) for term in held.lifted])
    by = held.decided_by
    conclude(
        request, Resolution.ISSUED, evaluation, by=by, reason=held.reason, settlement=settlement, overrides=overrides
    )
    return True


def _overrides_for(held: HeldDecision, consents: Consents) -> list[Override] | None:
    """Those that the permit would rest on, or None if any objection is left open."""
    # A consent may have been withdrawn, so the owners' are read as they stand.
    by_owners = consents.overrides
    by_staff = [override for override in held.overrides if "consultation" not in override]
    overrides = list(by_owners)
    for objection in consents.objections:
        if objection.met_by(by_owners):
            continue
        override = objection.met_by(by_staff)
        if override is None or objection.final:
            return None
        overrides.append(override)
    return overrides + [override for override in by_staff if override["code"] == WAIVED]
