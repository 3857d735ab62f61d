"""What a later engine says of a live permit. A correction never suspends one by itself: staff see it, and decide."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from accounts.audit import digest_of
from permits.engine import Inputs, decide, engine_version
from permits.models import Evaluation, Permit
from permits.office.selectors.trips import inputs_for_permit
from permits.office.services.evaluations import build_evaluation
from permits.office.services.objections import objections_to


@dataclass(frozen=True)
class Shortfall:
    """What an evaluation holds against a permit: objections that nobody overrode, and conditions it does not print."""

    objection_keys: frozenset[str] = frozenset()
    conditions: frozenset[tuple[str, str]] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.objection_keys or self.conditions)

    def beyond(self, other: "Shortfall") -> "Shortfall":
        return Shortfall(self.objection_keys - other.objection_keys, self.conditions - other.conditions)


def shortfall_of(permit: Permit, evaluation: Evaluation) -> Shortfall:
    decision = permit.decision
    unmet = [objection.key for objection in objections_to(evaluation) if not objection.met_by(decision.overrides)]
    printed = _bridge_conditions(decision.evaluation.result["bridges"]) if decision.evaluation else frozenset()
    return Shortfall(frozenset(unmet), _bridge_conditions(evaluation.result["bridges"]) - printed)


def shortfall_from_upgrade(permit: Permit) -> Shortfall:
    """What today's engine holds against the very records that the permit was issued on."""
    issued_on = permit.decision.evaluation
    if issued_on is None or issued_on.result["engine"] == engine_version():
        return Shortfall()
    inputs = replace(Inputs.from_dict(issued_on.inputs), engine=engine_version())
    if "owners" not in issued_on.result:
        # It was issued before owners were kept, so that it lacks their consent is the upgrade's doing.
        inputs = replace(inputs, scan=replace(inputs.scan, owners=inputs_for_permit(permit).scan.owners))
    return shortfall_of(permit, build_evaluation(permit.request, decide(inputs), issued_on.policy_version, {}))


def _bridge_conditions(bridges: Iterable[dict[str, Any]]) -> frozenset[tuple[str, str]]:
    """Each crossing condition of a stored result, as its bridge's code and a digest of the condition."""
    return frozenset((bridge["code"], digest_of(note)) for bridge in bridges for note in bridge["notes"]["conditions"])
