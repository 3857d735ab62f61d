"""The reads that several features share: the policy, rulings and permits."""

import re
from collections.abc import Iterable

from django.db.models import F, QuerySet

from accounts.identifiers import clean_plate, mercosur_plate
from inventory.network.snapshot import Snapshot
from inventory.ownership import owner_named
from inventory.text import fold
from permits.engine.policies import Policy, policy_from_dict, preset
from permits.engine.rulings import Ruling
from permits.engine.trips import ALL_OWNERS, THE_AGENCY
from permits.engine.vehicles import parse_vehicle
from permits.models import ImportedPermit, Permit, PermitPlate, PermitRequest, PolicyVersion, RulingRecord


def policy_of(version: PolicyVersion | None) -> Policy:
    """The policy that a version holds; the default preset for None."""
    return policy_from_dict(version.values) if version else preset()


def current_policy() -> Policy:
    """The latest version that the agency has published, or else the default preset."""
    return policy_of(latest_policy_version())


def latest_policy_version() -> PolicyVersion | None:
    return PolicyVersion.objects.defer("source").first()


def presumed_owners(texts: Iterable[str]) -> list[str]:
    """Owners' names as they are on record, for `Terms.presumed_consent`. Raises InputError for an unknown one."""
    return [fold(text) if fold(text) in (ALL_OWNERS, THE_AGENCY) else owner_named(text).name for text in texts]


def rulings_for(codes: Iterable[str]) -> tuple[Ruling, ...]:
    """Those neither withdrawn nor lapsed. The check itself looks at their dates."""
    return _rulings(RulingRecord.objects.filter(bridge__code__in=set(codes)))


def every_ruling() -> tuple[Ruling, ...]:
    return _rulings(RulingRecord.objects.all())


def rulings_with(snapshot: Snapshot) -> tuple[Ruling, ...]:
    """Every ruling in force. One is never edited, so they are parsed again only if the list or cadastre changes."""
    in_force = RulingRecord.objects.filter(state=RulingRecord.State.IN_FORCE)
    ids = list(in_force.values_list("pk", flat=True))
    # benchmarks.caches: keeping them saves 30 ms a trip for each 1,000 rulings.
    cached_ids, rulings = snapshot.memo.get(Ruling, ([], ()))
    if cached_ids != ids:
        # One recorded meanwhile is left out, or its withdrawal would go unnoticed.
        rulings = _rulings(RulingRecord.objects.filter(pk__in=ids))
        snapshot.memo[Ruling] = (ids, rulings)
    return rulings


def _rulings(rows: QuerySet[RulingRecord]) -> tuple[Ruling, ...]:
    rows = rows.filter(state=RulingRecord.State.IN_FORCE)
    return tuple(
        Ruling(
            reference=row.reference,
            bridge_code=row.code,
            kind=row.kind,
            vehicle=parse_vehicle(row.spec),
            permit=row.permit_kind,
            conditions=tuple(row.conditions),
            checks=tuple(row.checks),
            valid_from=row.valid_from,
            valid_until=row.valid_until,
            bridge_state=row.bridge_state,
            signed_by=row.signed_by,
            remarks=row.remarks,
        )
        for row in rows.annotate(code=F("bridge__code")).order_by("pk")
    )


def permit_of(request: PermitRequest) -> Permit | None:
    """The newest, since an amendment by staff adds one. Uses the prefetched `permits` where there are any."""
    return request.permits.first()


def permit_by_code(code: str) -> Permit | None:
    """Takes the code as it may be copied from paper: in any case, in groups, with O for 0 and I or L for 1."""
    ungrouped = re.sub(r"[\s-]", "", code).upper()
    bare = ungrouped.translate(str.maketrans("OIL", "011"))
    if not re.fullmatch(r"[0-9A-Z]{1,32}", bare):
        return None
    return Permit.objects.select_related("decision").filter(code=bare).first()


def permits_for_plate(plate: str) -> QuerySet[Permit]:
    """Newest first, of every carrier: the caller checks the role."""
    stored_form = mercosur_plate(clean_plate(plate))
    listed_on = PermitPlate.objects.filter(plate=stored_form).values("permit")
    return Permit.objects.select_related("decision").prefetch_related("plates").filter(pk__in=listed_on)


def imported_for_plate(plate: str) -> QuerySet[ImportedPermit]:
    """As `permits_for_plate`, of those issued elsewhere."""
    return ImportedPermit.objects.filter(plate_keys__contains=mercosur_plate(clean_plate(plate))).order_by("-pk")
