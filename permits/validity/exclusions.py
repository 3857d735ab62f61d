"""The times and places that restrictions take out of a permit, and the notes that it must print."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from inventory.network.legs import Leg
from inventory.network.records import RouteCrossing
from inventory.records import RestrictionRecord, minute_of
from permits.engine import Inputs
from permits.engine.checks import legal_traffic
from permits.engine.checks.restriction import (
    Closure,
    Encounter,
    close_the_day,
    closure_of,
    days_of,
    encounters,
    note_of,
)
from permits.engine.examination import examine_crossing
from permits.engine.findings import Finding, Note
from permits.engine.table import Basis
from permits.engine.trips import Terms
from permits.models import Evaluation
from permits.validity.causes import Cause, Place
from permits.validity.grounds import Grounds, Override, covers


@dataclass(frozen=True)
class Exclusion:
    """While `restriction` is in force, the vehicle may not pass `place`."""

    restriction: RestrictionRecord
    place: Place
    breaches: tuple[Finding, ...]
    by_day_only: bool = False  # whether the vehicle keeps to daylight at that place

    @property
    def causes(self) -> list[Cause]:
        return [Cause(breach, self.place) for breach in self.breaches]

    @property
    def message(self) -> str:
        return " ".join(cause.message for cause in self.causes)

    def holds_at(self, moment: datetime) -> bool:
        """`moment` is in the agency's time zone."""
        minute = minute_of(moment.time())
        return any(start <= minute < end for start, end in self.restriction.minutes_on(moment.date()))

    def suspends_from(self) -> date | None:
        """The day from which it is a cause with no end, if it ever is."""
        return (self.restriction.starts_on or date.min) if self.restriction.is_endless else None


def exclusions_of(inputs: Inputs, overrides: Sequence[Override]) -> list[Exclusion]:
    """Each restriction that the vehicle breaks on the trip's dates, unless an engineer overrode that."""
    found = []
    for met in (*encounters(inputs.trip, inputs.scan), *_postings_on_legal_traffic(inputs)):
        bridge = met.place.bridge if isinstance(met.place, RouteCrossing) else None
        breaches = tuple(
            breach
            for breach in met.breaches
            if not any(covers(override, Grounds.of(breach, bridge)) for override in overrides)
        )
        if breaches:
            by_day_only = closure_of(inputs.trip, inputs.scan, met).by_day_only
            found.append(Exclusion(met.restriction, Place.of(met.place), breaches, by_day_only))
    return found


def _postings_on_legal_traffic(inputs: Inputs) -> Iterator[Encounter]:
    """Weight limits that the vehicle meets, but which take away the only basis of a bridge's pass while they last."""
    trip = inputs.trip
    if not trip.policy.legal_traffic.enabled:
        return
    for crossing in inputs.scan.crossings:
        postings = legal_traffic.passing_postings(trip, crossing.bridge)
        if postings and examine_crossing(trip, crossing, inputs.rulings).basis is Basis.LEGAL_TRAFFIC:
            yield from (Encounter(posting, crossing, (finding,)) for posting, finding in postings)


def take_the_day(exclusions: Iterable[Exclusion], day: date) -> bool:
    """Whether they leave none of the day's hours in which the vehicle may travel."""
    return close_the_day([Closure(item.restriction, item.by_day_only) for item in exclusions], day)


def closed_days(exclusions: Sequence[Exclusion], terms: Terms) -> list[date]:
    """The trip's days on which the whole route is never open."""
    closures = list({Closure(item.restriction, item.by_day_only) for item in exclusions})
    return [day for day in days_of(terms) if close_the_day(closures, day)] if closures else []


def notes_on_route(inputs: Inputs) -> list[Cause]:
    """The restrictions' own words for drivers."""
    notes = []
    for met in encounters(inputs.trip, inputs.scan):
        if met.restriction.note:
            place = Place.of(met.place)
            stretch = None if place.bridge_code else Leg(place.road, place.km_from, place.km_to)
            notes.append(Cause(note_of(met.restriction, stretch), place))
    return notes


def later_remarks(checked: Evaluation, issued_on: Evaluation | None) -> list[Cause]:
    """The remarks of rulings that `checked` leans on, and that the permit did not print when it was issued."""
    if issued_on is None or checked.pk == issued_on.pk or not checked.inputs["rulings"]:
        return []
    printed = [(place.bridge_id, note) for place, note in _remarks(issued_on)]
    return [Cause(note, place) for place, note in _remarks(checked) if (place.bridge_id, note) not in printed]


def _remarks(evaluation: Evaluation) -> list[tuple[Place, Note]]:
    return [(place, note) for place, note in bridge_conditions(evaluation) if note.code == "ruling_remarks"]


def bridge_conditions(evaluation: Evaluation) -> list[tuple[Place, Note]]:
    """Every condition of every crossing, in travel order."""
    return [
        (place_at(evaluation, index), Note(**note))
        for index, bridge in enumerate(evaluation.result["bridges"])
        for note in bridge["notes"]["conditions"]
    ]


def place_at(evaluation: Evaluation, index: int) -> Place:
    """That of the result's bridge at this index."""
    met = evaluation.inputs["scan"]["crossings"][index]
    bridge = met["bridge"]
    return Place(met["road"], met["km"], met["km"], bridge.get("id"), bridge["code"], bridge.get("name", ""))
