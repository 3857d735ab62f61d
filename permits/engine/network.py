"""The map of a network permit: which of an area's roads are open to one vehicle, on what terms, and why not the rest.

Each leg goes through the same table of checks as a route. Whatever would stop a route takes out its own stretch.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from accounts.digests import canonical, digest_of_text
from analysis import InputError, Outcome
from inventory.network.legs import Leg, parse_route
from inventory.network.ranges import HAIR_KM, Range, clipped, merged, uncovered
from inventory.network.records import AreaLeg, RestrictedStretch, RouteCrossing
from permits.engine.area import Area
from permits.engine.checks import legal
from permits.engine.checks.legal_traffic import passing_postings
from permits.engine.checks.restriction import (
    Encounter,
    check_stretch,
    close_the_day,
    closure_of,
    days_of,
    encounters,
    takes_some_time,
)
from permits.engine.checks.result import CheckResult, guarded
from permits.engine.conditions import conditions_on
from permits.engine.examination import Examination, binding, examine_crossing
from permits.engine.findings import Finding, Note, distinct
from permits.engine.law.standing import standing_of
from permits.engine.rulings import Ruling
from permits.engine.running import run_on_trip
from permits.engine.trips import Trip

# Km posts and records disagree by hundreds of metres, so a structure or a point takes this much road on each side.
NEAR_KM = 0.5
# These are about a route as a whole, and a leg of an area is none.
_OF_A_ROUTE = {("legal", "route_length"), ("restriction", "no_time_left"), ("consent", "all_outside")}
# A term that lists a route's stretches, and the same term as it is said on one of them.
_ON_ITS_STRETCH = {"night_on": "night_here", "approval_terms_on": "approval_terms"}

Json = dict[str, Any]
Progress = Callable[[int, int], None]  # how many structures are done, and of how many


@dataclass(frozen=True)
class NetworkMap:
    """`stored` holds these lists, which are shared and never changed:

    - `open`: [road, low km, high km].
    - `excluded`, `timed` and `terms`: a `finding` or a `note`, its `place`, and the `stretch` that it holds on.
      One that is `timed` holds only while its `restriction` is in force.
    - `structures`: each one's verdict. `owners`, `approvals` and `presumptions`: those of the open roads.
    """

    stored: Json
    text: str
    summary: Json  # the digest of `text`, and totals


@dataclass(frozen=True)
class _MapAsked:
    trip: Trip
    area: Area
    progress: Progress | None = field(compare=False)


def map_for(trip: Trip, area: Area, progress: Progress | None = None) -> NetworkMap:
    if area.legs is None:
        raise ValueError("The area's records were not read.")
    # Vehicles that differ only in name share one map.
    return _cached_map(_MapAsked(replace(trip, vehicle=replace(trip.vehicle, name="")), area, progress))


# A fleet's requests come together, and are all checked again after each change (`benchmarks.network_permits`).
@lru_cache(maxsize=8)
def _cached_map(asked: _MapAsked) -> NetworkMap:
    area = asked.area
    stored = judge_legs(asked.trip, area.legs or (), area.rulings, asked.progress)
    text = canonical(stored)
    area_km = sum(leg.scan.length_km for leg in area.legs or ())
    open_km = sum(high_km - low_km for _road, low_km, high_km in stored["open"])
    summary = {"map": digest_of_text(text), "area_km": round(area_km, 3), "open_km": round(open_km, 3)}
    return NetworkMap(stored, text, summary)


def check_whole(trip: Trip, network: NetworkMap) -> CheckResult:
    """What holds on any road, and what only a network raises."""
    results = [run_on_trip(trip, None)]
    if legal.is_ordinary(trip):
        return results[0]
    if not network.stored["open"]:
        results.append(CheckResult.of(Finding("route", "nothing_open", Outcome.FAIL, max_scale=0.0)))
    if limit_km := _longest_trip_km(trip):
        # No map can hold a vehicle to a length of trip, so a person decides.
        values = {"limit_km": limit_km}
        finding = Finding("legal", "trip_length_unknown", Outcome.REVIEW, values, max_scale=0.0)
        results.append(CheckResult((finding,), conditions=(Note("longest_trip", values),)))
    return CheckResult.joined(results)


def _longest_trip_km(trip: Trip) -> float | None:
    try:
        return standing_of(trip).regime.route_km
    except InputError:  # the legal check reports the cause
        return None


def judge_legs(
    trip: Trip, legs: Sequence[AreaLeg], rulings: Sequence[Ruling], progress: Progress | None = None
) -> Json:
    """The lists of `NetworkMap.stored`, for a whole area or for the road around one place."""
    drawing = _Drawing(trip, legs)
    done, total = 0, sum(len(leg.scan.crossings) for leg in legs)
    for leg in legs:
        drawing.add_road(leg)
        examinations = []
        for crossing in leg.scan.crossings:
            examinations.append(examine_crossing(trip, crossing, rulings))
            done += 1
            if progress:
                progress(done, total)
        drawing.add_times(leg, examinations)
        for crossing, occupied, examination in zip(leg.scan.crossings, leg.occupied_km, examinations, strict=True):
            drawing.add_structure(crossing, occupied, examination)
    return drawing.finished()


class _Drawing:
    """A map while its legs are being judged."""

    def __init__(self, trip: Trip, legs: Sequence[AreaLeg]) -> None:
        self.trip = trip
        self.legs = legs
        self.anywhere = run_on_trip(trip, None)
        self.in_area = _by_road((leg.road, leg.low_km, leg.high_km) for one in legs for leg in one.scan.legs)
        self.excluded: list[Json] = []
        self.timed: list[Json] = []
        self.terms: list[Json] = []
        self.structures: dict[object, Json] = {}
        self.approvals: dict[int, Json] = {}
        self.presumptions: list[Note] = []

    def add_road(self, area_leg: AreaLeg) -> None:
        [leg] = area_leg.scan.legs
        found = run_on_trip(self.trip, area_leg.scan)
        own = [item for item in found.findings if item not in self.anywhere.findings]
        # A route may start or end on a no through road. Nobody knows where this vehicle's trips do.
        for stretch in area_leg.scan.restrictions:
            own += guarded("restriction", check_stretch, self.trip, stretch).findings
        for finding in binding(self.trip, own):
            if (finding.check, finding.code) == ("route", "forbidden"):
                self.terms += self._entries(finding, finding.stretch or leg)
            elif (finding.check, finding.code) not in _OF_A_ROUTE:
                # A check that broke names no stretch, and so takes the whole leg.
                self.excluded += self._entries(finding, finding.stretch or leg)
        self._note_approvals(own)

        for note in found.conditions:
            if note.code == "restricted" or note in self.anywhere.conditions:
                continue
            for where in _stretches_of(note, leg):
                if note.code == "outside":
                    self.excluded += self._entries(Note(note.code, {**note.values, "stretches": str(where)}), where)
                else:
                    self.terms += self._entries(_as_said_there(note), where)

    def add_times(self, area_leg: AreaLeg, examinations: Sequence[Examination]) -> None:
        """The restrictions that leave the permit other days or hours, unless together they leave a place none."""
        scan = area_leg.scan
        timed = [met for met in encounters(self.trip, scan) if any(map(takes_some_time, met.breaches))]
        for crossing, examination in zip(scan.crossings, examinations, strict=True):
            postings = passing_postings(self.trip, crossing.bridge)
            timed += [Encounter(item, crossing, (lost,)) for item, lost in postings if lost in examination.findings]

        places = [(met, _occupied_by(met, area_leg)) for met in timed]
        for met, where in places:
            structure = met.place if isinstance(met.place, RouteCrossing) else None
            for breach in filter(takes_some_time, met.breaches):
                entries = self._entries(breach, where, structure)
                self.timed += [entry | {"restriction": met.restriction.to_json()} for entry in entries]
            together = [closure_of(self.trip, scan, other) for other, there in places if _overlap(where, there)]
            if all(close_the_day(together, day) for day in days_of(self.trip.terms)):
                self.excluded += self._entries(Finding("restriction", "no_time_left", Outcome.FAIL), where, structure)

    def add_structure(self, crossing: RouteCrossing, occupied: Range, examination: Examination) -> None:
        where = Leg(crossing.road, *occupied)
        stops = examination.binding
        if stops:
            reason = examination.reason if examination.reason in stops else stops[0]
            self.excluded += self._entries(reason, where, crossing)
        else:
            for note in conditions_on(examination):
                if note.code != "restricted":
                    self.terms += self._entries(note, where, crossing)
            self._note_approvals(examination.findings)
            presumed = [note for note in examination.assumptions if note.is_presumption]
            self.presumptions += [note.of_whole_bridge() for note in presumed]

        key = (crossing.bridge.code, crossing.road)
        if stops or key not in self.structures:
            ratio = examination.total_ratio
            self.structures[key] = {
                "place": _place(where, crossing),
                "verdict": str(examination.effective),
                "basis": examination.basis and str(examination.basis),
                "total_ratio": ratio and round(ratio, 4),
            }

    def finished(self) -> Json:
        taken = _by_road(entry["stretch"] for entry in self.excluded)
        open_km = {
            road: [part for low_km, high_km in ranges for part in uncovered(low_km, high_km, taken.get(road, ()))]
            for road, ranges in self.in_area.items()
        }

        def where_open(entries: Iterable[Json]) -> list[Json]:
            return [
                entry | {"stretch": [road, *part]}
                for entry in _in_order(entries)
                for road, low_km, high_km in [entry["stretch"]]
                for part in clipped(open_km[road], low_km, high_km)
            ]

        owners = [
            {"owner": owned.tenure.owner or None, "kind": owned.tenure.kind, "stretch": [owned.road, *part]}
            for leg in self.legs
            for owned in leg.scan.owners
            for part in clipped(open_km[owned.road], owned.km_from, owned.km_to)
        ]
        return {
            "open": [[road, *part] for road, parts in open_km.items() for part in parts],
            "excluded": _in_order(self.excluded),
            "timed": where_open(self.timed),
            "terms": where_open(self.terms),
            "structures": list(self.structures.values()),
            "owners": owners,
            "approvals": [self.approvals[number] for number in sorted(self.approvals)],
            "presumptions": [note.as_dict() for note in distinct(self.presumptions)],
        }

    def _entries(self, said: Finding | Note, where: Leg, crossing: RouteCrossing | None = None) -> list[Json]:
        margin_km = NEAR_KM if crossing or where.length_km <= 2 * HAIR_KM else 0.0
        low_km = round(where.low_km - margin_km, 6)
        high_km = round(where.high_km + margin_km, 6)
        words = {"finding": said.as_stored()} if isinstance(said, Finding) else {"note": said.as_dict()}
        return [
            words | {"place": _place(where, crossing), "stretch": [where.road, *part]}
            for part in clipped(self.in_area[where.road], low_km, high_km)
        ]

    def _note_approvals(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if finding.check == "approval" and "number" in finding.values:
                values = {key: finding.values[key] for key in ("number", "signed_by", "signed_on")}
                self.approvals[values["number"]] = Note("leans_on_approval", values).as_dict()


def _occupied_by(met: Encounter, area_leg: AreaLeg) -> Leg:
    place = met.place
    if isinstance(place, RestrictedStretch):
        return Leg(place.road, place.km_from, place.km_to)
    return Leg(place.road, *area_leg.occupied_km[area_leg.scan.crossings.index(place)])


def _overlap(first: Leg, second: Leg) -> bool:
    return first.low_km <= second.high_km and second.low_km <= first.high_km


def _place(where: Leg, crossing: RouteCrossing | None) -> Json:
    if crossing is None:
        return where.as_dict()
    bridge = crossing.bridge
    named = {"bridge_id": bridge.id, "bridge_code": bridge.code, "bridge_name": bridge.name or ""}
    return Leg(crossing.road, crossing.km, crossing.km).as_dict() | named


def _stretches_of(note: Note, leg: Leg) -> Sequence[Leg]:
    """Where on the leg a condition holds."""
    values = note.values
    if "stretches" in values:
        # They are read back from text, in which a road's name may be spelt otherwise.
        return [replace(part, road=leg.road) for part in parse_route(values["stretches"])]
    if "km_from" in values:
        return [Leg(leg.road, values["km_from"], values["km_to"])]
    return [leg]


def _as_said_there(note: Note) -> Note:
    if note.code not in _ON_ITS_STRETCH:
        return note
    values = {key: value for key, value in note.values.items() if key != "stretches"}
    return Note(_ON_ITS_STRETCH[note.code], values)


def _by_road(stretches: Iterable[Sequence[Any]]) -> dict[str, list[Range]]:
    found: dict[str, list[Range]] = defaultdict(list)
    for road, low_km, high_km in stretches:
        found[road].append((low_km, high_km))
    return {road: merged(ranges) for road, ranges in found.items()}


def _in_order(entries: Iterable[Json]) -> list[Json]:
    """By road and km, without those that both directions gave alike."""
    different = {canonical(entry): entry for entry in entries}
    return sorted(different.values(), key=lambda entry: entry["stretch"])
