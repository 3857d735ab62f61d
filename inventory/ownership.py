"""A road cut into parts of one owner, jurisdiction and carriageway: what its file says, under what staff assigned."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from analysis import InputError
from inventory.choices import Carriageway
from inventory.models import Assignment, Owner, RoadSegment
from inventory.text import fold, quoted


class Part(NamedTuple):
    low_km: float
    high_km: float
    owner: str
    jurisdiction: str
    divided: bool
    municipality: str


def assignments_by_road() -> dict[str, list[Assignment]]:
    """Each road's, the oldest first."""
    found = defaultdict(list)
    for assignment in Assignment.objects.select_related("owner").order_by("id"):
        found[assignment.road].append(assignment)
    return dict(found)


def part_of(segment: Any) -> Part:
    """Of a RoadSegment, or of the network's copy of one."""
    return Part(
        segment.km_start, segment.km_end, segment.owner, segment.jurisdiction, segment.divided, segment.municipality
    )


def cut_at(part: Part, kms: Iterable[float]) -> list[Part]:
    inside = {km for km in kms if part.low_km < km < part.high_km}
    if not inside:
        return [part]
    ends = [part.low_km, *sorted(inside), part.high_km]
    return [part._replace(low_km=low_km, high_km=high_km) for low_km, high_km in pairwise(ends)]


def assigned(part: Part, assignments: Sequence[Assignment]) -> Iterator[Part]:
    """The part, cut and changed by its road's assignments. What one leaves blank stays as it was."""
    for piece in cut_at(part, (km for row in assignments for km in (row.km_from, row.km_to))):
        for row in assignments:
            if row.km_from <= piece.low_km and piece.high_km <= row.km_to:
                piece = piece._replace(
                    owner=row.owner.name if row.owner else piece.owner,
                    jurisdiction=row.jurisdiction or piece.jurisdiction,
                    divided=row.carriageway == Carriageway.DUAL if row.carriageway else piece.divided,
                )
        yield piece


def known_range(road: str, km_from: float | None = None, km_to: float | None = None) -> tuple[float, float]:
    """The km range in order, by default the whole road. Refuses a road or a km that the network does not have."""
    ranges = list(RoadSegment.objects.filter(road=road).values_list("km_start", "km_end"))
    return range_within(ranges, road, km_from, km_to)


def range_within(
    ranges: Sequence[tuple[float, float]], road: str, km_from: float | None, km_to: float | None
) -> tuple[float, float]:
    """The same, given the km ranges that the road has."""
    if not ranges:
        raise InputError("There is no road {road} on record.", road=road)
    first_km = min(low_km for low_km, _ in ranges)
    last_km = max(high_km for _, high_km in ranges)
    low_km, high_km = sorted((first_km if km_from is None else km_from, last_km if km_to is None else km_to))
    if low_km < first_km or high_km > last_km:
        raise InputError(
            "{road} runs from km {first} to km {last}; it has no km {km}.",
            road=road,
            first=f"{first_km:g}",
            last=f"{last_km:g}",
            km=f"{high_km if high_km > last_km else low_km:g}",
        )
    if not any(start_km < high_km and low_km < end_km for start_km, end_km in ranges):
        raise InputError("The road network has no such stretch of {road}.", road=road)
    return low_km, high_km


def parts_on_record(road: str = "") -> Iterator[tuple[str, Part]]:
    """Every part with its road; or those of one road."""
    assignments = assignments_by_road()
    segments = RoadSegment.objects.filter(road=road) if road else RoadSegment.objects.all()
    columns = ("road", "km_start", "km_end", "owner", "jurisdiction", "divided", "municipality")
    for segment in segments.values_list(*columns, named=True):
        for part in assigned(part_of(segment), assignments.get(segment.road, ())):
            yield segment.road, part


def municipalities_named(text: str) -> list[str]:
    """As the road file spells them, from a list with semicolons or commas. Refuses one that no road crosses."""
    on_record = RoadSegment.objects.exclude(municipality="").order_by().values_list("municipality", flat=True)
    spellings = defaultdict(list)
    for name in on_record.distinct():
        spellings[fold(name)].append(name)
    found = set()
    for name in filter(None, map(str.strip, re.split(r"[;,\n]", text))):
        if fold(name) not in spellings:
            raise InputError("No road on record crosses a municipality called {value}.", value=quoted(name))
        found.update(spellings[fold(name)])
    return sorted(found)


def owner_named(text: str) -> Owner:
    """Case and accents do not matter."""
    owners = list(Owner.objects.all())
    for owner in owners:
        if fold(owner.name) == fold(text):
            return owner
    alike = [owner for owner in owners if fold(text) in fold(owner.name)] or owners
    choices = ", ".join(quoted(owner.name) for owner in alike[:10]) or "–"
    raise InputError(
        "There is no owner {value} on record. Some that are: {choices}.", value=quoted(text), choices=choices
    )
