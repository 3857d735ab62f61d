"""Which bridges are closed or posted today, as conditions for a query."""

from django.db.models import Case, Exists, OuterRef, Q, TextChoices, Value, When
from django.db.models.functions import Left
from django.db.models.lookups import Exact
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inventory.addresses import STATES, without_state
from inventory.models import Bridge, Crossing, Restriction
from inventory.models.rules import RestrictionQuerySet


class Restricted(TextChoices):
    CLOSED = "closed", _("Closed to traffic")
    LIMITED = "limited", _("Posted limits")
    NONE = "none", _("No restriction")


def spellings(road: str) -> list[str]:
    """Every recorded name that `same_road` takes for this one."""
    stem = without_state(road)
    if stem != road:
        return [road, stem]
    return [road, *(f"{road}/{state}" for state in sorted(STATES) if road.startswith("BR-"))]


def _reached_by(restrictions: RestrictionQuerySet, roads: list[str]) -> Q:
    """Bridges that one of these is on, or whose crossing lies in the km range of one."""
    reached = restrictions.filter(bridge__isnull=False).values("bridge_id").order_by()
    if not roads:
        return Q(pk__in=reached)
    # As in `same_road`: a federal road with no state may lie in any.
    stateless = Q(road=Left(OuterRef("road"), 6)) | Q(Exact(Left("road", 6), OuterRef("road")))
    overlapping = restrictions.filter(
        Q(road=OuterRef("road")) | (Q(road__startswith="BR-") & stateless),
        km_from__lte=OuterRef("km_max"),
        km_to__gte=OuterRef("km_min"),
    )
    crossings = Crossing.objects.filter(Exists(overlapping), road__in=roads)
    return Q(pk__in=reached.union(crossings.values("bridge_id").order_by()))


def restricted_today() -> Case:
    """An annotation of bridges with a value of `Restricted`. Making it costs one query."""
    in_force = Restriction.objects.in_force(timezone.localdate())
    named = in_force.filter(bridge=None).order_by().values_list("road", flat=True).distinct()
    roads = [name for road in named for name in spellings(road)]
    return Case(
        When(_reached_by(in_force.filter(closed=True), roads), then=Value(Restricted.CLOSED.value)),
        When(Q(posted_limit_t__isnull=False) | _reached_by(in_force, roads), then=Value(Restricted.LIMITED.value)),
        default=Value(Restricted.NONE.value),
    )


def restrictions_on(bridge: Bridge) -> RestrictionQuerySet:
    """Its own, and those on stretches that it lies in, of any date."""
    found = Q(bridge=bridge)
    for crossing in bridge.crossings.all():
        if crossing.road:
            found |= Q(road__in=spellings(crossing.road), km_from__lte=crossing.km_max, km_to__gte=crossing.km_min)
    return Restriction.objects.filter(found)
