"""What a later engine says of a live permit. A correction never suspends one by itself: staff see it, and decide."""

from dataclasses import replace

from permits.engine import Inputs, engine_version
from permits.gathering import decide_with_pauses
from permits.models import Evaluation, Permit
from permits.office.services.evaluations import build_evaluation
from permits.office.services.shortfalls import Shortfall, shortfall_of
from permits.validity.grounds import overrides_of
from permits.validity.route import inputs_for_permit


def shortfall_from_upgrade(permit: Permit) -> Shortfall:
    """What today's engine holds against the very records on which an earlier one issued the permit, or let it stand."""
    issued_on = permit.decision.evaluation
    if issued_on is None or issued_on.result["engine"] == engine_version():
        return Shortfall()
    at_issue = _decided_again(permit, issued_on)
    passed_on = _last_passed_recheck(permit, issued_on)
    if passed_on is None:
        return at_issue
    since = _decided_again(permit, passed_on)
    return Shortfall(at_issue.objections + since.objections, at_issue.conditions + since.conditions)


def _last_passed_recheck(permit: Permit, issued_on: Evaluation) -> Evaluation | None:
    """The latest by an earlier engine that held nothing against it."""
    rechecks = permit.request.evaluations.filter(pk__gt=issued_on.pk).exclude(result_json__contains=engine_version())
    for recheck in rechecks.order_by("-pk").iterator(chunk_size=1):
        if not shortfall_of(permit, recheck, overrides_of(permit.decision)):
            return recheck
    return None


def _decided_again(permit: Permit, earlier: Evaluation) -> Shortfall:
    inputs = replace(Inputs.from_dict(earlier.whole_inputs), engine=engine_version())
    if "owners" not in earlier.result:
        # It was checked before owners were kept, so that it lacks their consent is the upgrade's doing.
        inputs = replace(inputs, scan=replace(inputs.scan, owners=inputs_for_permit(permit).scan.owners))
    evaluation = build_evaluation(permit.request, decide_with_pauses(inputs), earlier.policy_version, {})
    # With every consent that it was issued on: one withdrawn since is no doing of the upgrade.
    return shortfall_of(permit, evaluation, overrides_of(permit.decision))
