"""Whether a bridge's record makes sense, as a whole and on its road. Forms, the API and importers all ask here.

A person is refused what is impossible, and asked about what is doubtful. An import cannot ask, and dropping a
structure or its spans could let a trip pass, so it keeps both kinds and reports them.
"""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analysis import InputError
from inventory.addresses import same_road, without_state
from inventory.bridge_file import Document, crossings_of, units_of
from inventory.errors import explain
from inventory.formfields import show_number
from inventory.history import ALL_CONFIRMED, Author
from inventory.models import RoadSegment
from inventory.placing import FAR_M, RoadLines, check_position, distance_m

_PLACE = ("road", "km", "latitude", "longitude")


class Fault(NamedTuple):
    field: str
    error: InputError
    impossible: bool = False


class UnconfirmedError(InputError):
    """An edit that may be a slip. It is saved once its author confirms it, by sending back `token`."""

    def __init__(self, doubts: Sequence[InputError], token: str) -> None:
        super().__init__("{cause}", cause=" ".join(map(explain, doubts)))
        self.token = token


def require_confirmation(doubts: Sequence[InputError], author: Author) -> None:
    """A confirmation holds only for the doubts that were shown."""
    token = hashlib.sha256(" ".join(map(str, doubts)).encode()).hexdigest()[:16]
    if doubts and author.confirmed not in (None, ALL_CONFIRMED, token):
        raise UnconfirmedError(doubts, token)


def faults_of(before: Document, after: Document, lines: RoadLines) -> list[Fault]:
    """Those that an edit brings. What was already wrong does not hold up the mending of something else."""
    known = {str(fault.error) for fault in size_faults(before)}
    faults = [fault for fault in size_faults(after) if str(fault.error) not in known]
    addresses = {(crossing.get("road"), crossing.get("km")) for crossing in crossings_of(before)}
    for crossing in crossings_of(after):
        if "road" in crossing and (crossing["road"], crossing["km"]) not in addresses:
            faults += _address_faults(crossing["road"], crossing["km"], lines)
    if "latitude" in after and any(before.get(field) != after.get(field) for field in _PLACE):
        faults += _position_faults(after, lines)
    return faults


def size_faults(document: Document) -> Iterator[Fault]:
    length_m = document.get("length_m")
    for unit in units_of(document) if "units" in document else (document,):
        deck_m = sum(unit.get("spans_m", ())) + sum(unit.get("cantilevers_m", ()))
        room_m = unit.get("length_m", length_m)
        # Lengths are measured with or without the gaps at joints.
        if room_m is not None and deck_m > 1.05 * room_m + 1:
            error = InputError(
                "The spans add up to {spans} m, more than the length of {length} m. Check both.",
                spans=f"{deck_m:g}",
                length=f"{room_m:g}",
            )
            yield Fault("spans_m", error, impossible=True)
    if length_m and "km" in document and "km_end" in document:
        extent_m = 1000 * abs(document["km_end"] - document["km"])
        # An end km may take in the approaches, and posts are not evenly spaced.
        if extent_m > 2 * length_m + 1000:
            error = InputError(
                "Its km and end km are {extent} km apart, but it is {length} m long.",
                extent=show_number(round(extent_m / 1000, 3)),
                length=show_number(length_m),
            )
            yield Fault("km_end", error)


def off_the_network(road: str, km: float, lines: RoadLines) -> Fault | None:
    """Among the drawn roads."""
    if lines.at(road, km):
        return None
    if lines.knows(road):
        return Fault("km", InputError("The network has no km {km} of {road}.", road=road, km=show_number(km)))
    return Fault("road", InputError("The network has no road {road}.", road=road))


def _address_faults(road: str, km: float, lines: RoadLines) -> list[Fault]:
    fault = off_the_network(road, km, lines)
    if fault is None or not RoadSegment.objects.exists():
        return []
    # A road may be on record without a line, or have this km in several states.
    there = RoadSegment.objects.filter(road__startswith=without_state(road), km_start__lte=km, km_end__gte=km)
    return [] if any(same_road(name, road) for name in there.values_list("road", flat=True)) else [fault]


def _position_faults(document: Document, lines: RoadLines) -> list[Fault]:
    position = document["longitude"], document["latitude"]
    expected = lines.position(document["road"], document["km"]) if "road" in document else None
    try:
        check_position(position, expected)
    except InputError as error:
        return [Fault("latitude", error, impossible=True)]
    if expected and (gap_m := distance_m(expected, position)) > FAR_M:
        far = InputError(
            "The coordinates are {distance} km from this road and km. Check both.", distance=round(gap_m / 1000)
        )
        return [Fault("latitude", far)]
    return []
