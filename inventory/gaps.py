"""What can be missing, unplaced, duplicated or overdue in the cadastre."""

from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from analysis import Structure
from inventory.choices import Completeness, Direction, Placement, Relation
from inventory.models import Bridge, Crossing, Presumption, RoadSegment, StructuralUnit
from inventory.network.legs import Leg
from inventory.network.ranges import uncovered
from inventory.restricted import among
from inventory.revision import revision
from inventory.selectors import bridge_records, joined_ranges, surveyed_ranges


class Gap(NamedTuple):
    group: Promise
    label: Promise
    effect: Promise
    condition: Callable[[], Q]


def _unit_lacks(*lacking: Q) -> Q:
    """Only a structure that may carry a road needs structural data."""
    also_carries = _crossing(Q(position__gt=0), ~Q(relation=Relation.OVER))
    lacks = Q(pk__in=StructuralUnit.objects.filter(*lacking).values("bridge_id"))
    return lacks & (~Q(relation=Relation.OVER) | also_carries)


def _crossing(*matching: Q) -> Q:
    return Q(pk__in=Crossing.objects.filter(*matching).values("bridge_id"))


def _duplicated() -> Q:
    same = {field: OuterRef(field) for field in ("road", "km", "kind")}
    twins = Bridge.objects.filter(**same).exclude(pk=OuterRef("pk"))
    # Twin decks, one for each direction, are not duplicates.
    one_way = Crossing.objects.filter(position=0).exclude(direction=Direction.BOTH).values("bridge_id")
    return Q(Exists(twins)) & ~Q(road="") & ~Q(pk__in=one_way)


_MISSING, _PLACE, _UPKEEP = _("Missing data"), _("Unplaced or duplicated"), _("Inspections")
GAPS = {
    "no_class": Gap(
        _MISSING,
        _("No design class"),
        _("A permit is referred, unless a presumption covers the bridge."),
        lambda: Q(completeness=Completeness.NO_CLASS),
    ),
    "no_spans": Gap(
        _MISSING,
        _("No spans"),
        _("A vehicle must pass on every set of spans that fits the length."),
        lambda: _unit_lacks(Q(spans_m__isnull=True)),
    ),
    "no_system": Gap(
        _MISSING,
        _("No structural system or scheme"),
        _("A vehicle must pass on every kind of line beam."),
        lambda: _unit_lacks(Q(system="") | Q(scheme="")),
    ),
    "no_width": Gap(
        _MISSING,
        _("No roadway width"),
        _("A vehicle must pass on every likely width."),
        lambda: _unit_lacks(Q(roadway_width_m=None)),
    ),
    "no_length": Gap(
        _MISSING,
        _("No length"),
        _("The longest likely spans are tried."),
        lambda: Q(length_m=None) & _unit_lacks(Q(length_m=None, spans_m__isnull=True)),
    ),
    "no_relation": Gap(
        _MISSING,
        _("Not known to carry the road or pass over it"),
        _("It is checked for both load and clearance."),
        lambda: _crossing(Q(relation=Relation.UNKNOWN)),
    ),
    "no_clearance": Gap(
        _MISSING,
        _("No vertical clearance"),
        _("A vehicle above the legal height is referred."),
        lambda: _crossing(~Q(relation=Relation.CARRIES), Q(clearance_m=None)),
    ),
    "no_address": Gap(
        _PLACE,
        _("No road and km"),
        _("Trips find their bridges by road and km. Give it an address."),
        lambda: Q(road="") | Q(km=None),
    ),
    "unplaced": Gap(
        _PLACE,
        _("Not on the map"),
        _("It has no coordinates, and its km is on no recorded road."),
        lambda: Q(placement=Placement.UNPLACED),
    ),
    "duplicated": Gap(
        _PLACE,
        _("Possibly duplicated"),
        _("Another structure of its kind has the same road and km. For twin decks, record each one's direction."),
        _duplicated,
    ),
    "overdue": Gap(
        _UPKEEP,
        _("Inspection overdue"),
        _("Its recorded condition may be out of date."),
        lambda: Q(inspection_due_on__lt=timezone.localdate()),
    ),
    "no_condition": Gap(
        _UPKEEP,
        _("No condition grade"),
        _("A decision assumes that the bridge is sound, and says so."),
        lambda: Q(condition=None),
    ),
}


def gap_counts() -> dict[str, int]:
    return _gap_counts(revision(), timezone.localdate())


# benchmarks.caches: saves 60 ms a page on 20,000 bridges.
@lru_cache(maxsize=1)
def _gap_counts(_revision: int, _day: date) -> dict[str, int]:
    return {key: Bridge.objects.filter(gap.condition()).count() for key, gap in GAPS.items()}


# The gaps that a presumption can fill, each with whether a unit has what it needs, once the presumptions are applied.
_FILLED: dict[str, Callable[[Structure], bool]] = {
    "no_class": lambda structure: structure.design_class is not None,
    "no_spans": lambda structure: (structure.spans_m or structure.span_range_m) is not None,
    "no_system": lambda structure: structure.system is not None and structure.scheme is not None,
    "no_width": lambda structure: structure.roadway_width_m is not None,
}
_PRESUMED_FIELDS = {"design_class": "no_class", "span_range_m": "no_spans", "roadway_width_m": "no_width"}
_PRESUMED_FIELDS |= {"system": "no_system", "scheme": "no_system"}


def presumed_bridges() -> dict[str, frozenset[int]]:
    """For each gap that can be presumed, the bridges in which signed presumptions fill it whole."""
    return _presumed_bridges(revision())


# With a presumption in force it reads every incomplete record, which a page should not wait for twice.
@lru_cache(maxsize=1)
def _presumed_bridges(_revision: int) -> dict[str, frozenset[int]]:
    found: dict[str, set[int]] = {key: set() for key in _FILLED}
    if Presumption.objects.filter(revoked_on=None).exists():
        for pk, record in bridge_records(Bridge.objects.exclude(completeness=Completeness.COMPLETE)).items():
            for key in {_PRESUMED_FIELDS[presumed.field] for unit in record.units for presumed in unit.presumed}:
                if all(_FILLED[key](unit.structure) for unit in record.units):
                    found[key].add(pk)
    return {key: frozenset(pks) for key, pks in found.items()}


def presumed_counts() -> dict[str, int]:
    """How many of each gap's count are presumed."""
    return _presumed_counts(revision())


@lru_cache(maxsize=1)
def _presumed_counts(at_revision: int) -> dict[str, int]:
    presumed = _presumed_bridges(at_revision)
    return {
        key: Bridge.objects.filter(GAPS[key].condition(), among(pks)).count() if pks else 0
        for key, pks in presumed.items()
    }


class Coverage(NamedTuple):
    total_km: float
    surveyed_km: float
    unsurveyed: list[Leg]  # the longest first


def survey_coverage() -> Coverage:
    """Of the roads that are built. A shared pavement counts once, under its host."""
    return _survey_coverage(revision())


# benchmarks.caches: saves 60 ms a page on 130,000 km.
@lru_cache(maxsize=1)
def _survey_coverage(_revision: int) -> Coverage:
    surveyed = surveyed_ranges()
    roads = joined_ranges(
        RoadSegment.objects.filter(planned=False, host_road="").values_list("road", "km_start", "km_end")
    )
    holes = [
        Leg(road, *hole)
        for road, own in roads.items()
        for whole in own
        for hole in uncovered(*whole, surveyed.get(road, []))
    ]
    total_km = sum(high - low for own in roads.values() for low, high in own)
    holes.sort(key=lambda hole: -hole.length_km)
    return Coverage(total_km, total_km - sum(hole.length_km for hole in holes), holes)
