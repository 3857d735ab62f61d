"""From the engine's answer to a stored, sealed evaluation."""

import json
from typing import Any

from pydantic_core import to_json

from accounts.audit import plain
from accounts.digests import digest_of_text
from accounts.models import Event
from permits.engine import Decision, Inputs
from permits.engine.repeats import packed_result
from permits.models import Evaluation, PermitRequest, PolicyVersion
from permits.models.shared import keep_shared
from permits.office.services.notices import announce


def build_evaluation(
    request: PermitRequest, decision: Decision, policy_version: PolicyVersion | None, remedies: dict[str, Any]
) -> Evaluation:
    """An unsaved evaluation, or ValueError if a number is not finite. It is slow: call it before taking any lock.

    A network's policy and map, which it shares with others, are stored at once.
    """
    result = packed_result(decision.as_stored())
    result_json = to_json(result).decode()
    if "NaN" in result_json or "Infinity" in result_json:
        # Perhaps only in a name. This raises if it is a number.
        json.dumps(result, allow_nan=False)
    if decision.network and decision.inputs.area:
        inputs = decision.inputs
        keep_shared(digest_of_text(inputs.policy_text), inputs.policy_text)
        keep_shared(decision.network.summary["map"], decision.network.text)
    return Evaluation(
        request_id=request.pk,
        policy_version=policy_version,
        inputs_json=decision.inputs.text,
        result_json=result_json,
        outcome=str(decision.decision),
        fingerprint=decision.inputs.fingerprint,
        remedies=plain(remedies),
    )


def save_evaluation(event: Event, request: PermitRequest, evaluation: Evaluation, inputs: Inputs, **data: Any) -> None:
    """Save the evaluation that was made from `inputs`, and seal its digest in the audit trail under `event`."""
    if inputs.area:
        keep_shared(inputs.area.digest, inputs.area.text)
    evaluation.save()
    seal = {"evaluation": evaluation.pk, "digest": evaluation.digest, "outcome": evaluation.outcome}
    announce(event, request, None, **seal, **data)
