"""Which permit follows which. A permit and its amendments are one line; a renewal starts another."""

from django.db.models import Q, QuerySet

from permits.models import ImportedPermit, Permit, PermitRequest, PermitStatus, Status

# The statuses of a renewal that has been neither given up nor refused.
STANDING = (Status.DRAFT, *PermitRequest.OPEN, Status.ISSUED)


def latest_of(permit: Permit) -> Permit:
    """The amendment that its line ends in, or the permit itself."""
    while permit.superseded_by:
        permit = permit.superseded_by
    return permit


def line_of(permit: Permit) -> list[Permit]:
    """The permit with all its earlier and later amendments, as they stand now. The latest comes first."""
    line = [latest_of(Permit.objects.get(pk=permit.pk))]
    earlier = line
    while earlier := list(Permit.objects.filter(superseded_by__in=earlier)):
        line += earlier
    return line


def followers_of(permit: Permit) -> list[Permit]:
    """The live permits already issued on the strength of this one: later amendments, renewals, detours, and theirs."""
    found = []
    later = permit.superseded_by
    while later:
        found.append(later)
        later = later.superseded_by
    line = line_of(permit)
    while line:
        following = Permit.objects.filter(Q(request__renews__in=line) | Q(request__beside__in=line))
        line = list({each for first in following for each in line_of(first)} - {permit, *found})
        found += line
    return sorted((each for each in found if each.is_live), key=lambda each: each.pk)


def replaced_by_issuing(request: PermitRequest) -> list[Permit]:
    """The live permits that give way if the request is issued."""
    line = line_of(request.replaces) if request.replaces else []
    return [permit for permit in line if permit.is_live]


def renewals_of(permit: Permit | ImportedPermit) -> QuerySet[PermitRequest]:
    """The requests that renew the permit's line, and have been neither given up nor refused."""
    if isinstance(permit, ImportedPermit):
        return permit.renewals.filter(status__in=STANDING)
    return PermitRequest.objects.filter(renews__in=line_of(permit), status__in=STANDING)


def is_renewable(permit: Permit) -> bool:
    return permit.superseded_by_id is None and permit.state != PermitStatus.REVOKED
