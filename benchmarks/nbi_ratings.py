"""A legal five-axle semi on the bridges of an NBI file, under `us-federal`.

The aims: no bridge rated below the vehicle passes, and 85 % of sound, well-rated beam bridges do.

Usage: python -m benchmarks.nbi_ratings FILE

A real file has few low ratings. So each bridge is also tried with its ratings lowered to just under what the semi needs
on its longest span. That figure is from stepping both trucks over a simple span, with none of the engine's code.
"""

import argparse
import io
from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from benchmarks.routes.home import open_home

if TYPE_CHECKING:
    from inventory.records import BridgeRecord

SEMI_T = (5.4, 7.7, 7.7, 7.7, 7.7)
SEMI_SPACINGS_M = (4.6, 1.3, 9.8, 1.3)
HS20_T = (3.63, 14.51, 14.51)
HS20_SPACINGS_M = (4.27, 4.27)
# Well rated: for the semi's own weight at least, in tonnes of HS20.
WELL_RATED = sum(SEMI_T) / 32.4
SOUND_GRADE = 3
SHARES_OF_NEED = (0.5, 0.9, 0.99)


def midspan_moment(loads_t: tuple[float, ...], spacings_m: tuple[float, ...], span_m: float) -> float:
    """The greatest on a simple span, in t·m. It comes with an axle at midspan."""
    offsets_m = np.cumsum((0, *spacings_m))
    from_midspan_m = np.abs(offsets_m[:, None] - offsets_m)
    return float((np.maximum(span_m / 4 - from_midspan_m / 2, 0) @ loads_t).max())


def factor_needed(bridge: "BridgeRecord") -> float | None:
    """The least HS20 factor that carries the semi on the longest span. Over 40 m the lane load would govern."""
    structure = bridge.units[0].structure
    span_m = max(structure.spans_m or structure.span_range_m or (np.inf,))
    if span_m > 40:
        return None
    return midspan_moment(SEMI_T, SEMI_SPACINGS_M, span_m) / midspan_moment(HS20_T, HS20_SPACINGS_M, span_m)


def operating_factor(bridge: "BridgeRecord") -> float | None:
    return min((rating.factor for rating in bridge.ratings if rating.level == "operating"), default=None)


def load_bridges(path: Path) -> list["BridgeRecord"]:
    open_home()
    from django.core.management import call_command

    from inventory.selectors import bridge_records

    call_command("import_bridges", str(path), stdout=io.StringIO())
    return [bridge for bridge in bridge_records().values() if bridge.ratings]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="an NBI file in FHWA's delimited layout")
    bridges = load_bridges(parser.parse_args().file)

    from analysis.structure import LINE_BEAMS
    from inventory.records import RatingRecord
    from permits.engine import assess
    from permits.engine.policies import preset
    from permits.engine.trips import Terms, Trip
    from permits.engine.vehicles import parse_vehicle

    semi = {"axle_loads_t": SEMI_T, "spacings_m": SEMI_SPACINGS_M, "width_m": 2.55, "height_m": 4.1, "gauge_m": 1.83}
    # The trip is in the file's own time, so that its grades are recent.
    day = max((bridge.inspected_on for bridge in bridges if bridge.inspected_on), default=date.today())
    trip = Trip(parse_vehicle(semi), Terms(day), preset("us-federal"))

    counts: dict[str, Counter[str]] = {}

    def count(group: str, bridge: "BridgeRecord", *, explain: bool = False) -> None:
        result = assess(trip, bridge)
        tally = counts.setdefault(group, Counter())
        tally.update(["all", str(result.verdict), "stopped" if result.binding else "let through"])
        if explain and result.stops:
            print(f"{bridge.code}: {result.verdict}: {result.reason.message}")

    for bridge in bridges:
        factor = operating_factor(bridge) or 0.0
        needed = factor_needed(bridge)
        is_a_beam = bridge.units[0].structure.system in LINE_BEAMS
        is_sound = (bridge.condition or 0) >= SOUND_GRADE and not bridge.restrictions
        if needed and factor < needed and all(rating.vehicle == "HS20" for rating in bridge.ratings):
            count("Rated below the semi", bridge)
        elif is_a_beam and is_sound and factor >= WELL_RATED:
            count("Sound, well-rated beams", bridge, explain=True)
            count("The same, without their ratings", replace(bridge, ratings=()))
        else:
            count("The others", bridge, explain=True)
        for share in SHARES_OF_NEED if needed else ():
            lowered = RatingRecord("HS20", round(share * (needed or 0), 3), "operating", grade=bridge.condition)
            count(f"Lowered to {share:.0%} of what the semi needs", replace(bridge, ratings=(lowered,)))

    print("\n| Bridges | Count | Pass | Review | Fail | Truck stopped |\n|---|--:|--:|--:|--:|--:|")
    for group, tally in sorted(counts.items(), reverse=True):
        print(f"| {group} | {' | '.join(str(tally[key]) for key in ('all', 'pass', 'review', 'fail', 'stopped'))} |")


if __name__ == "__main__":
    main()
