"""The capacity check's findings: each limit state's governing verification, and what keeps a member from deciding."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from analysis import Outcome
from analysis.capacity.factors import AppliedFactors, Factors
from analysis.capacity.members import Member
from analysis.capacity.steps import Block, State, Step, Verification
from permits.engine.findings import Finding

_OUTCOME_OF_ROLE = {"enforce": Outcome.FAIL, "refer": Outcome.REVIEW, "advise": Outcome.PASS}
# What a support may lack and still be verified in its other parts. Each has its own sentence.
_PARTS_OF_SUPPORTS = ("steel_cm2", "splitting_steel_cm2", "foundation_kn", "cap_beam", "abutment", "neighbour")
_ENDLESS_CYCLES = 1e8


class _Verified(NamedTuple):
    member: Member
    block: Block
    verification: Verification
    outcome: Outcome


def missing_fields(member: Member) -> list[str]:
    """The fields of the structure's record without which the member is not verified."""
    return [field for field in member.missing if field not in _PARTS_OF_SUPPORTS]


def findings_on(members: Sequence[Member], applied: AppliedFactors, about: dict[str, Any]) -> Iterator[Finding]:
    """For members of one kind. `about` are the values that every verification's finding carries."""
    verified = [
        _Verified(member, block, verification, _outcome(verification, member, applied.factors))
        for member in members
        for block, verification in member.verifications
    ]
    for state in State:
        of_state = [each for each in verified if each.verification.state is state]
        if not of_state:
            continue
        # A doubtful member's low factor must not hide a sound one's failure.
        governing = min(of_state, key=lambda each: (each.outcome is not Outcome.FAIL, each.verification.factor))
        if state in (State.STRENGTH, State.FATIGUE) or governing.verification.factor < 1:
            yield _of_verification(governing, applied, about)

    first_of_code: dict[str, Finding] = {}
    for member in members:
        for finding in _reservations(member):
            first_of_code.setdefault(finding.code, finding)
    yield from first_of_code.values()


def _outcome(verification: Verification, member: Member, factors: Factors) -> Outcome:
    if verification.factor >= 1:
        return Outcome.PASS
    roles = {State.CRACKING: factors.cracking_role, State.DEFLECTION: factors.deflection_role}
    outcome = _OUTCOME_OF_ROLE[roles.get(verification.state, "enforce")]
    if outcome is Outcome.FAIL and not member.conclusive:
        return Outcome.REVIEW
    return outcome


def _step_values(block: Block, step: Step) -> dict[str, Any]:
    return {
        "what": step.label,
        "x_m": block.x_m,
        "demand": round(step.value, 3),
        "limit": round(step.limit or 0.0, 3),
        "unit": step.unit,
        "rule": step.rule,
    }


def _of_verification(verified: _Verified, applied: AppliedFactors, about: dict[str, Any]) -> Finding:
    member, block, verification, outcome = verified
    values = about | _step_values(block, verification.step)
    values["limit_state"] = str(verification.state)
    values["item"] = verification.check
    values["support"] = block.support
    # Rounded down, so that a shortfall never reads as 1.00.
    values["rating_factor"] = math.floor(100 * verification.factor) / 100
    values["condition_factor"] = applied.condition

    code = "rating_support" if block.support else "rating_girder"
    if verification.state is State.FATIGUE:
        code = "rating_fatigue"
        values["cycles_needed"] = int(applied.cycles or 0)
        if verification.cycles is not None and verification.cycles < _ENDLESS_CYCLES:
            values["cycles_allowed"] = int(float(f"{verification.cycles:.3g}"))

    decides = verification.factor >= 1 and member.conclusive and not member.unmet
    is_advice = outcome is Outcome.PASS and not decides
    # The factor is on the vehicle and its traffic together, so the weight that passes has to be searched for.
    max_scale = None if verification.factor else 0.0
    return Finding("capacity", code, outcome, values, max_scale=max_scale, advice=is_advice, member=member.kind)


def _reservations(member: Member) -> Iterator[Finding]:
    """Data that cannot be true is a review. The rest is advice, since it leaves the decision to another check."""

    def advice(code: str, **values: Any) -> Finding:
        return Finding("capacity", code, Outcome.PASS, values, advice=True, member=member.kind)

    if member.impossible:
        error = member.impossible[0]
        cause = {"template": error.template, "details": {key: str(value) for key, value in error.values.items()}}
        yield Finding("capacity", "impossible", Outcome.REVIEW, cause, max_scale=0.0, member=member.kind)
    if fields := missing_fields(member):
        yield advice("unrated_piers" if member.kind == "piers" else "unrated_girders", to_record=fields)
    for part in member.missing:
        if part in _PARTS_OF_SUPPORTS:
            yield advice(f"without_{part}", support=member.blocks[0].support)
    if member.unmet:
        yield advice("unmet", **_step_values(*member.unmet[0]))
    for doubt in member.doubts:
        yield advice(str(doubt))
