"""Which permit follows which. A permit and its amendments are one line; a renewal starts another."""

from django.db.models import QuerySet

from permits.models import Permit, PermitRequest, PermitStatus, Status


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


def later_amendments(permit: Permit) -> list[Permit]:
    """Those already issued to take this permit's place on a later day."""
    later = []
    while permit.superseded_by:
        permit = permit.superseded_by
        if permit.is_live:
            later.append(permit)
    return later


def replaced_by_issuing(request: PermitRequest) -> list[Permit]:
    """The live permits that give way if the request is issued."""
    line = line_of(request.replaces) if request.replaces else []
    return [permit for permit in line if permit.is_live]


def renewals_of(permit: Permit) -> QuerySet[PermitRequest]:
    """The requests that renew the permit's line, and have been neither given up nor refused."""
    standing = (Status.DRAFT, *PermitRequest.OPEN, Status.ISSUED)
    return PermitRequest.objects.filter(renews__in=line_of(permit), status__in=standing)


def is_renewable(permit: Permit) -> bool:
    return permit.superseded_by_id is None and permit.state != PermitStatus.REVOKED
