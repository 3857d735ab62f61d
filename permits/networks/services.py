"""The version of a network's map that a reader asks for."""

from dataclasses import dataclass
from typing import Any

from django.http import Http404

from permits.engine import decide
from permits.models import Evaluation, Permit, PermitRequest, Status
from permits.office.selectors.trips import inputs_for
from permits.selectors import permit_of
from permits.validity.route import current_route_digest


@dataclass(frozen=True)
class MapVersion:
    """`network` is that of a whole result: the map's lists with its totals."""

    request: PermitRequest
    network: dict[str, Any]
    evaluation: Evaluation | None = None  # None for a draft's preview
    permit: Permit | None = None

    @property
    def is_latest(self) -> bool:
        latest_id = self.permit.last_check_id if self.permit else self.request.evaluation_id
        return self.evaluation is None or self.evaluation.pk == latest_id

    @property
    def awaits_recheck(self) -> bool:
        permit = self.permit
        if permit is None or not permit.is_live or not self.is_latest:
            return False
        return current_route_digest(permit) != permit.route_digest


def map_of_request(request: PermitRequest, version: str = "") -> MapVersion:
    """By default the latest. A version is the number of an evaluation. Raises Http404 where there is no such map."""
    if not request.area:
        raise Http404
    if request.status == Status.DRAFT:
        network = decide(inputs_for(request)).network
        assert network is not None
        return MapVersion(request, network.summary | network.stored)
    permit = permit_of(request)
    evaluation = permit.last_check if permit else request.evaluation
    if version:
        is_a_number = version.isascii() and version.isdigit() and len(version) < 16
        evaluation = request.evaluations.filter(pk=version).first() if is_a_number else None
    if evaluation is None:
        raise Http404
    return MapVersion(request, evaluation.whole_result["network"], evaluation, permit)


def map_of_permit(permit: Permit | None) -> MapVersion:
    """The latest, for anyone who holds the permit's code."""
    if permit is None or not permit.request.area:
        raise Http404
    return MapVersion(permit.request, permit.last_check.whole_result["network"], permit.last_check, permit)


def versions_of(request: PermitRequest) -> list[Evaluation]:
    """The newest first."""
    return list(request.evaluations.only("created_at", "request").order_by("-pk"))
