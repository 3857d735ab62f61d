"""The roads that are approved for a vehicle."""

from django.db.models import QuerySet

from accounts.models import User
from inventory.maps.owners import owned_stretches
from inventory.models import Approval
from inventory.network.records import OwnedStretch
from inventory.network.snapshot import Snapshot
from inventory.records import ApprovalRecord
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue
from permits.engine.vouching import approval_for
from permits.models.issued import agency_today
from permits.selectors import current_policy


def approvals_answered_for_by(user: User) -> QuerySet[Approval]:
    """An owner's own; for the agency, all."""
    return Approval.objects.filter(owner=user.owner_id) if user.owner_id else Approval.objects.all()


def trip_today(vehicle: str) -> Trip:
    """Of a vehicle of the catalogue."""
    return Trip(catalogue()[vehicle], Terms(agency_today()), current_policy())


def approved_stretches(snapshot: Snapshot, trip: Trip) -> list[tuple[OwnedStretch, ApprovalRecord]]:
    stretches = (owned for owned in owned_stretches(snapshot) if not owned.tenure.outside)
    return [(owned, approval) for owned in stretches if (approval := approval_for(trip, owned.tenure))]
