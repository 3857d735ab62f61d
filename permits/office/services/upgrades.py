"""What a later engine says of a live permit. A correction never suspends one by itself: staff see it, and decide."""

from dataclasses import replace

from permits.engine import Inputs, decide, engine_version
from permits.models import Permit
from permits.office.services.evaluations import build_evaluation
from permits.office.services.shortfalls import Shortfall, shortfall_of
from permits.validity.grounds import overrides_of
from permits.validity.route import inputs_for_permit


def shortfall_from_upgrade(permit: Permit) -> Shortfall:
    """What today's engine holds against the very records that the permit was issued on."""
    issued_on = permit.decision.evaluation
    if issued_on is None or issued_on.result["engine"] == engine_version():
        return Shortfall()
    inputs = replace(Inputs.from_dict(issued_on.whole_inputs), engine=engine_version())
    if "owners" not in issued_on.result:
        # It was issued before owners were kept, so that it lacks their consent is the upgrade's doing.
        inputs = replace(inputs, scan=replace(inputs.scan, owners=inputs_for_permit(permit).scan.owners))
    evaluation = build_evaluation(permit.request, decide(inputs), issued_on.policy_version, {})
    # With every consent that it was issued on: one withdrawn since is no doing of the upgrade.
    return shortfall_of(permit, evaluation, overrides_of(permit.decision))
