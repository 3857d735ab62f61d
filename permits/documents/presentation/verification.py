"""What the public sees of a permit: its face, less what identifies a person."""

from typing import Any

from django.utils import timezone

from permits.documents.presentation import common, network
from permits.engine.trips import Trip
from permits.models import Evaluation, Permit


def public_face(permit: Permit, evaluation: Evaluation) -> dict[str, Any]:
    """`evaluation` is the one that the permit was issued on."""
    decision = permit.decision
    face = decision.face
    result = evaluation.result
    conditions = common.general_conditions(result, decision)
    if evaluation.is_for_network:
        conditions += network.staff_conditions(decision, permit.last_check.network_map)
    return {
        "permit": permit,
        "checked_at": common.moment(timezone.now()),
        "carrier": face["carrier"]["name"],
        "tax_id": common.tax_id_fact(face["carrier"]["tax_id"], public=True),
        "plates": [unit["plate"] for unit in face["units"]],
        "units": permit.units,
        "cargo": face["cargo"],
        "kind": common.kind_of_permit(face["kind"], face["escorted"]),
        "vehicle": common.vehicle_blocks(Trip.from_dict(evaluation.inputs)),
        "legs": [common.leg_text(leg) for leg in result["route"]],
        "conditions": conditions,
        "crossings": common.conditioned_crossings(result, decision),
    }
