"""What an owner is shown: its consultations, and of the cadastre its own part alone."""

from typing import Any

from django.db.models import Case, F, QuerySet, When

from accounts.models import User
from inventory.maps.owners import owned_stretches
from inventory.models import Bridge, Owner
from inventory.network.records import OwnedStretch
from inventory.network.snapshot import Snapshot
from permits.engine.repeats import once_each
from permits.engine.results import reword
from permits.models import Consultation, PermitRequest, Stage
from permits.office.selectors.staff_terms import StaffTerm, inherited_terms


def consultations_for(user: User) -> QuerySet[Consultation]:
    """Those awaited come first, by deadline, and then the newest."""
    deadline = Case(When(stage=Stage.WAITING, then=F("due_on")))
    visible = Consultation.objects.visible_to(user).select_related("owner", "request__carrier")
    return visible.prefetch_related("owner__users").order_by(deadline.asc(nulls_last=True), "-pk")


def structures_asked_about(consultation: Consultation) -> list[dict[str, Any]]:
    """The owner's own structures on the route, as a worded result gives them.

    Each has `open`, its findings that do not pass, and `to_vouch_for`, whether a consent would settle any.
    """
    evaluation = consultation.evaluation
    lacking = {cover["grounds"]["bridge_id"] for cover in consultation.covers if "grounds" in cover}
    structures = []
    for bridge, met in zip(reword(evaluation.result)["bridges"], evaluation.inputs["scan"]["crossings"], strict=True):
        if (met.get("tenure") or {}).get("owner") == consultation.owner.name:
            findings = [
                item for item in bridge["findings"] if item["outcome"] != "pass" and not item.get("overridden_by")
            ]
            structures.append(bridge | {"open": findings, "to_vouch_for": met["bridge"].get("id") in lacking})
    return sorted(once_each(structures), key=lambda structure: not structure["to_vouch_for"])


def earlier_conditions(consultation: Consultation) -> list[StaffTerm]:
    """Those that this owner set on the permit that the request amends or renews. They carry over."""
    request: PermitRequest = consultation.request
    if not request.is_open:
        return []
    return [term for term in inherited_terms(request) if term.owner == consultation.owner.name]


def stretches_of(snapshot: Snapshot, owner: Owner) -> list[OwnedStretch]:
    return [owned for owned in owned_stretches(snapshot) if owned.tenure.owner == owner.name]


def bridges_of(snapshot: Snapshot, owner: Owner) -> QuerySet[Bridge]:
    """The structures with an address on its stretches. One on the boundary with another owner is neither's."""
    ids = set()
    for owned in stretches_of(snapshot, owner):
        for site in snapshot.sites_along(owned.road, owned.km_from, owned.km_to):
            tenure = snapshot.ownership.at(site.address)
            if tenure and tenure.owner == owner.name:
                ids.add(site.bridge_id)
    return Bridge.objects.filter(pk__in=ids).order_by("code")
