"""Whose road each part of a leg is, and its kind of carriageway, and what its owner has approved there."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from inventory.choices import OwnerKind
from inventory.models import Approval, Owner
from inventory.network.legs import Leg, reverse_route
from inventory.network.network import Network
from inventory.network.ranges import HAIR_KM, clipped, merged, uncovered
from inventory.network.records import OwnedStretch
from inventory.network.stretches import Stretch
from inventory.ownership import Part, assigned, assignments_by_road, cut_at, part_of
from inventory.records import ApprovalRecord, CrossingRecord, Tenure
from inventory.selectors import approval_record


class _Approved(NamedTuple):
    low_km: float
    high_km: float
    owner: str | None  # None for the agency
    approval: ApprovalRecord

    def holds_on(self, part: Part, tenure: Tenure) -> bool:
        """An approval lapses on a stretch that has passed to another owner."""
        is_the_owner_s = tenure.is_own if self.owner is None else tenure.owner == self.owner
        return is_the_owner_s and self.low_km <= part.low_km and part.high_km <= self.high_km


class Ownership:
    """One state of the cadastre. Each road is worked out when it is first asked for."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._assignments = assignments_by_road()
        self._tenures = {row.name: Tenure(row.name, row.kind, row.outside) for row in Owner.objects.all()}
        self._tenures[""] = Tenure()
        self._owned: dict[str, list[OwnedStretch]] = {}
        self.approvals: list[ApprovalRecord] = []
        self._approved: dict[str, list[_Approved]] = defaultdict(list)
        for row in Approval.objects.filter(revoked_on=None).select_related("owner").order_by("id"):
            approval = approval_record(row)
            self.approvals.append(approval)
            for road, low_km, high_km in row.stretches:
                self._approved[road].append(_Approved(low_km, high_km, row.owner.name if row.owner else None, approval))

    def of_road(self, road: str) -> list[OwnedStretch]:
        """In order of km."""
        if road not in self._owned:
            stretches = self._network.roads.by_road.get(road, [])
            pieces = [piece for stretch in stretches if stretch.drivable for piece in self._pieces(stretch)]
            self._owned[road] = _joined(pieces)
        return self._owned[road]

    def along(self, leg: Leg) -> list[OwnedStretch]:
        """In travel order. A stretch that the leg only touches is left out."""
        found = []
        for owned in self.of_road(leg.road):
            for low_km, high_km in clipped([(owned.km_from, owned.km_to)], leg.low_km, leg.high_km):
                km_from, km_to = (low_km, high_km) if leg.increasing else (high_km, low_km)
                found.append(replace(owned, km_from=km_from, km_to=km_to))
        return sorted(found, key=lambda owned: abs(owned.km_from - leg.km_from))

    def at(self, address: CrossingRecord) -> Tenure | None:
        """Of a structure. None where its address is on no known stretch, or leaves a doubt between two owners."""
        roads = self._network.roads.labels(address.road or "")
        if len(roads) != 1 or address.km is None:
            return None
        low_km, high_km = sorted((address.km, address.km if address.km_end is None else address.km_end))
        touched = [owned for owned in self.of_road(roads[0]) if owned.km_from <= high_km and low_km <= owned.km_to]
        if len({owned.tenure.owner for owned in touched}) != 1:
            return None
        first = touched[0].tenure
        throughout = [one for one in first.approvals if all(one in owned.tenure.approvals for owned in touched)]
        return replace(first, approvals=tuple(throughout))

    def dual_carriageways(self, leg: Leg) -> list[Leg]:
        """The parts of the leg that are on record as divided, in travel order."""
        stretches = self._network.roads.along(leg.road, leg.low_km, leg.high_km)
        parts = [part for stretch in stretches for part in self._assigned(stretch.road, part_of(stretch))]
        divided = merged((part.low_km, part.high_km) for part in parts if part.divided)
        legs = tuple(Leg(leg.road, low_km, high_km) for low_km, high_km in clipped(divided, leg.low_km, leg.high_km))
        return list(legs if leg.increasing else reverse_route(legs))

    def _assigned(self, road: str, part: Part) -> Iterator[Part]:
        return assigned(part, self._assignments.get(road, ()))

    def _pieces(self, stretch: Stretch) -> Iterator[OwnedStretch]:
        """Where two road numbers share a pavement, both belong to the owner of the road that hosts the other."""
        shares = self._network.shares.get(stretch.road, ()) if stretch.host else ()
        hosted = [share for share in shares if share.own is stretch and not share.other.host]
        for share in hosted:
            back = share.mirrored()
            for on_host in self._between(share.other, back.low_km, back.high_km):
                low_km, high_km = sorted(map(back.other_km, (on_host.km_from, on_host.km_to)))
                yield replace(on_host, road=stretch.road, km_from=low_km, km_to=high_km)
        on_hosts = [(share.low_km, share.high_km) for share in hosted]
        for low_km, high_km in uncovered(stretch.km_start, stretch.km_end, on_hosts):
            yield from self._between(stretch, low_km, high_km)

    def _between(self, stretch: Stretch, low_km: float, high_km: float) -> Iterator[OwnedStretch]:
        approved = self._approved.get(stretch.road, ())
        ends_km = [km for one in approved for km in (one.low_km, one.high_km)]
        for part in self._assigned(stretch.road, part_of(stretch)._replace(low_km=low_km, high_km=high_km)):
            # A name with no row is never taken for the agency's.
            tenure = self._tenures.get(part.owner) or Tenure(part.owner, OwnerKind.AUTHORITY.value)
            for piece in cut_at(part, ends_km):
                approvals = tuple(one.approval for one in approved if one.holds_on(piece, tenure))
                held = replace(tenure, approvals=approvals) if approvals else tenure
                yield OwnedStretch(stretch.road, piece.low_km, piece.high_km, held, part.jurisdiction)


def _joined(pieces: list[OwnedStretch]) -> list[OwnedStretch]:
    """Neighbours of one tenure and jurisdiction as one."""
    joined: list[OwnedStretch] = []
    for piece in sorted(pieces, key=lambda piece: piece.km_from):
        last = joined[-1] if joined else None
        alike = last and (last.tenure, last.jurisdiction) == (piece.tenure, piece.jurisdiction)
        if last and alike and piece.km_from <= last.km_to + HAIR_KM:
            km_to = max(last.km_to, piece.km_to)
            joined[-1] = OwnedStretch(last.road, last.km_from, km_to, last.tenure, last.jurisdiction)
        else:
            joined.append(piece)
    return joined
