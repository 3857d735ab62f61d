"""Worse never looks better: seeded trials of the whole verdict, with the count of each kind that breaks the rule.

A trial sets one bridge and vehicle beside a worse version of them: heavier, weaker, worse graded, with a field
blanked, or split into units. Another kind checks again the weight that was said to pass.
"""

import argparse
import math
import resource
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from analysis import InputError, Scheme, Structure, System
from analysis.codes import design_load
from analysis.codes.brazil import BrazilianLoad
from analysis.incomplete.assumptions import not_a_line_beam
from benchmarks.samples import random_bridge
from inventory.records import BridgeRecord, CrossingRecord, RatingRecord, UnitRecord
from permits.engine import Assessment, Examination
from permits.engine.checks.comparison import as_suspected
from permits.engine.conditions import conditions_on
from permits.engine.findings import RANK, Note
from permits.engine.passage import Passage
from permits.engine.policies import preset
from permits.engine.trips import Terms, Trip
from permits.engine.vehicles import catalogue

DAY = date(2027, 1, 4)
_DIVISIBLE = ("3c", "3s3", "bitrem-57", "rt-74-20", "rt-74-25", "rt-74-30", "rt-91-30")
_ESCORTED = ("rt-74-25", "prancha-96", "modular-148", "guindaste-84")
_WEAKER_CLASS = {"TB-45": "TB-30", "TB-450": "TB-240", "TB-36": "TB-24", "TB-30": "TB-12", "TB-24": "TB-12"}
# Blanking these may gain a pass, but only where the result then prints one of these assumptions.
_PRESUMED_BY = {
    "skew_deg": {"square_and_straight"},
    "radius_m": {"square_and_straight"},
    "stiffness": {"uniform_stiffness"},
    "footway_width_m": {"no_footways"},
    "deck_width_m": {"no_edges"},
    "design_class": {"rating_slab"},
    "dead_load_kn_m": {"dead_load"},
    "design_roadway_width_m": {"not_widened"},
    "fill_depth_m": {"no_fill", "fill_depths"},
    "year_built": {"built_since", "edition", "not_widened"},
    "system": {"line_beam"},
    "hinges_m": {"no_half_joints"},
    "condition": {"condition_unknown"},
    "inspected_on": {"condition_undated"},
}
_SIGNS_OF_WIDENING = ("roadway_width_m", "girders", "girder_spacing_m")
# Each of these starts a search among many structures, and costs as much as ten to a hundred other trials.
_COSTLY = {"spans_m", "scheme", "cantilevers_m", "hinges_m", "system", "roadway_width_m", "girders", "girder_spacing_m"}
_WEIGHT_SHARES = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 1.0, 1.02, 1.05, 1.1, 1.15, 1.2, 1.3, 1.5)
# A load that crosses alone, or one at a time, needs no gap.
_STRICTER_THAN_A_GAP = {"alone", "one_at_a_time"}


class Answer(NamedTuple):
    rank: int
    passes: bool
    conditions: dict[str, Note]
    assumptions: set[str]
    may_be_widened: bool


class Trial(NamedTuple):
    kind: str
    broken: str  # how the rule was broken, or empty
    about: Any


def answer(trip: Trip, bridge: BridgeRecord) -> Answer:
    examination = Examination(trip, Passage.of(bridge))
    conditions = {note.code: note for note in conditions_on(examination)}
    assumptions = {note.code for note in examination.assumptions}
    may_be_widened = any(map(as_suspected, examination.structures))
    return Answer(RANK[examination.verdict], not examination.stops, conditions, assumptions, may_be_widened)


def sheds_a_condition(before: Answer, after: Answer) -> bool:
    for code, note in before.conditions.items():
        if code in ("gap", "one_at_a_time") and after.conditions.keys() & _STRICTER_THAN_A_GAP:
            continue
        if code not in after.conditions:
            return True
        if code == "gap" and after.conditions[code].values["gap_m"] < note.values["gap_m"]:
            return True
    return False


def looks_better(before: Answer, after: Answer) -> str:
    if after.rank < before.rank:
        return "milder"
    return "fewer conditions" if sheds_a_condition(before, after) else ""


def gains_unsaid(before: Answer, after: Answer, field: str) -> str:
    """Blanking may turn a failure into a review. It may gain more only through a printed assumption."""
    if after.assumptions & _PRESUMED_BY.get(field, set()):
        return ""
    if field in _SIGNS_OF_WIDENING and before.may_be_widened and "not_widened" in after.assumptions:
        return ""
    if after.passes and not before.passes:
        return "gains a pass"
    return "fewer conditions" if sheds_a_condition(before, after) else ""


def random_record(rng: Generator) -> BridgeRecord:
    """A complete record that does not contradict itself. Each of the rarer fields is on some."""
    structure = random_bridge(rng, longest_span_m=60)
    assert structure.deck_width_m and structure.roadway_width_m and structure.length_m and structure.spans_m
    extras: dict[str, Any] = {
        "skew_deg": round(rng.uniform(0, 60)),
        "radius_m": round(max(structure.spans_m) * rng.uniform(2, 30), 1) + 5,
        "footway_width_m": np.floor(50 * (structure.deck_width_m - structure.roadway_width_m)) / 100,
        "dead_load_kn_m": round(structure.deck_width_m * rng.uniform(5, 18)),
        "year_built": int(rng.integers(1988, 2020)),
        "year_strengthened": 2020,
        "design_roadway_width_m": round(max(3.5, structure.roadway_width_m - rng.uniform(0, 4)), 1),
        "fill_depth_m": round(rng.uniform(0, 3), 1),
    }
    if structure.scheme is Scheme.CONTINUOUS:
        pier_m = (structure.cantilevers_m or (0,))[0] + structure.spans_m[0]
        haunch_m = min(structure.spans_m) / 4
        extras["stiffness"] = ((pier_m - haunch_m, 1), (pier_m, rng.uniform(1, 8)), (pier_m + haunch_m, 1))
    if structure.system in (System.GIRDER, System.BOX, System.SLAB):
        extras["prestressed"] = bool(rng.integers(2))
    chosen = {name: value for name, value in extras.items() if rng.random() < 0.15}
    ratings = (RatingRecord("TB-45", round(rng.uniform(0.5, 1.8), 2), "operating", rated_on=DAY - timedelta(50)),)
    return BridgeRecord(
        "B",
        kind="bridge",
        condition=int(rng.integers(3, 6)),
        inspected_on=DAY - timedelta(100),
        crossings=(CrossingRecord(relation="carries"),),
        units=(UnitRecord(replace(structure, **chosen)),),
        ratings=ratings if rng.random() < 0.1 else (),
    )


def with_structure(bridge: BridgeRecord, **changes: Any) -> BridgeRecord:
    return replace(bridge, units=(UnitRecord(replace(bridge.units[0].structure, **changes)),))


def worse_bridges(bridge: BridgeRecord) -> Iterator[tuple[str, BridgeRecord]]:
    structure = bridge.units[0].structure
    for grade in range((bridge.condition or 0) - 1, 0, -2):
        yield "worse grade", replace(bridge, condition=grade)
    yield "worse grade", replace(bridge, inspected_on=DAY - timedelta(5000))
    weaker_class = _WEAKER_CLASS[structure.design_class or ""]
    if not bridge.ratings and _is_weaker_throughout(weaker_class, structure):
        yield "weaker", with_structure(bridge, design_class=weaker_class)
    for rating in bridge.ratings:
        yield "weaker", replace(bridge, ratings=(replace(rating, factor=0.8 * rating.factor),))
    if units := split(structure):
        yield "split into units", replace(bridge, units=tuple(map(UnitRecord, units)))


def _is_weaker_throughout(design_class: str, structure: Structure) -> bool:
    """TB-12 of 1984 has a heavier crowd beside its vehicle than TB-24 of 1960, and is the stronger on a wide deck."""
    own, other = (design_load(name or "", structure.design_year) for name in (structure.design_class, design_class))
    assert isinstance(own, BrazilianLoad) and isinstance(other, BrazilianLoad)
    return other.side_crowd_kn_m2 <= own.side_crowd_kn_m2


def split(structure: Structure) -> list[Structure]:
    """A row of simple spans, with each span a unit of its own."""
    spans_m = structure.spans_m or ()
    if structure.scheme is not Scheme.SIMPLE or len(spans_m) < 2 or any(structure.cantilevers_m or ()):
        return []
    return [replace(structure, spans_m=(span_m,), length_m=span_m) for span_m in spans_m]


def blanked_bridges(bridge: BridgeRecord) -> Iterator[tuple[str, BridgeRecord]]:
    structure = bridge.units[0].structure
    for field in fields(Structure):
        if getattr(structure, field.name) is not None:
            try:
                yield field.name, with_structure(bridge, **{field.name: None})
            except InputError:
                continue
    yield "condition", replace(bridge, condition=None)
    yield "inspected_on", replace(bridge, inspected_on=None)
    yield "kind", replace(bridge, kind=None)
    yield "relation", replace(bridge, crossings=(CrossingRecord(),))


def all_trips() -> list[Trip]:
    escorted = Terms(DAY, permit="single_trip", escorted=True)
    trips = [Trip(catalogue()[name], Terms(DAY), preset()) for name in _DIVISIBLE]
    return trips + [Trip(catalogue()[name], escorted, preset()) for name in _ESCORTED]


def heavier_trials(trip: Trip, bridges: Sequence[BridgeRecord]) -> Iterator[Trial]:
    """One weight meets every bridge before the next does, so that they share what depends on the vehicle alone."""
    lighter: list[Answer] = []
    for share in _WEIGHT_SHARES:
        loaded = trip.with_gross_t(trip.gross_t * share)
        answers = [answer(loaded, bridge) for bridge in bridges]
        for before, after, bridge in zip(lighter, answers, bridges, strict=False):
            yield Trial("heavier", looks_better(before, after), (loaded.gross_t, bridge))
        lighter = answers


def trials_on(trip: Trip, bridge: BridgeRecord, *, with_costly: bool) -> Iterator[Trial]:
    """All but those of a heavier vehicle."""
    before = answer(trip, bridge)
    for kind, worse in worse_bridges(bridge):
        yield Trial(kind, looks_better(before, answer(trip, worse)), (bridge, worse))
    for field, partial in blanked_bridges(bridge):
        if with_costly or field not in _COSTLY:
            yield Trial(f"blank {field}", gains_unsaid(before, answer(trip, partial), field), bridge)

    no_deck = with_structure(bridge, girders=None, girder_spacing_m=None, roadway_width_m=None)
    for record in (bridge, no_deck) if with_costly else (bridge,):
        if limit_t := Assessment(trip, Passage.of(record)).max_gross_t:
            passes = answer(trip.with_gross_t(limit_t), record).passes
            yield Trial("weight that passes", "" if passes else "does not pass", (limit_t, record))


def trials(seed: int, bridges_a_trip: int, costly_share: float) -> Iterator[tuple[Trip, Trial]]:
    """Without end. Each vehicle in turn meets so many fresh bridges."""
    rng = np.random.default_rng(seed)
    trips = all_trips()
    while True:
        for index in rng.permutation(len(trips)):
            trip = trips[index]
            # The gap between escorted loads takes a search of its own, so they meet fewer.
            count = math.ceil(bridges_a_trip / 3) if trip.terms.escorted else bridges_a_trip
            bridges = [random_record(rng) for _ in range(count)]
            are_costly = rng.random(count) < costly_share
            # A record that no line beam models starts a search at every weight.
            weighed = [one for one, is_costly in zip(bridges, are_costly, strict=True) if is_costly or _is_a_beam(one)]
            yield from ((trip, trial) for trial in heavier_trials(trip, weighed))
            for bridge, is_costly in zip(bridges, are_costly, strict=True):
                yield from ((trip, trial) for trial in trials_on(trip, bridge, with_costly=is_costly))


def _is_a_beam(bridge: BridgeRecord) -> bool:
    return not not_a_line_beam(bridge.units[0].structure, preset().rules)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1_000_000)
    parser.add_argument("--minutes", type=float, default=np.inf, help="stop after this long, with fewer trials")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--bridges", type=int, default=1400, help="how many each vehicle meets in its turn")
    parser.add_argument("--costly", type=float, default=0.03, help="the share of bridges that get every blank")
    parser.add_argument("--show", type=int, default=1, help="how many broken trials of each kind to print")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (6 << 30, 6 << 30))

    deadline = time.monotonic() + 60 * options.minutes
    counts: Counter[str] = Counter()
    broken: Counter[tuple[str, str]] = Counter()
    for trip, trial in trials(options.seed, options.bridges, options.costly):
        counts[trial.kind] += 1
        if trial.broken:
            broken[trial.kind, trial.broken] += 1
            if broken[trial.kind, trial.broken] <= options.show:
                escort = ", escorted" if trip.terms.escorted else ""
                print(f"{trial.kind}: {trial.broken}: {trip.vehicle.name}{escort}: {trial.about}", flush=True)
        if counts.total() >= options.trials or time.monotonic() > deadline:
            break

    print("\n| Trial | Count | Broken |\n|---|--:|---|")
    for kind, count in sorted(counts.items()):
        how = ", ".join(f"{number} {way}" for (of_kind, way), number in broken.items() if of_kind == kind)
        print(f"| {kind} | {count:,} | {how or 0} |")
    print(f"\n{counts.total():,} trials, {broken.total()} broken, in {time.process_time():.0f} s of CPU.")
    raise SystemExit(1 if broken else 0)


if __name__ == "__main__":
    main()
