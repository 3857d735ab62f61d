"""The full assessment of a new vehicle on many mixed bridges: every check, the verdict and the weight that passes."""

import argparse
import os
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date
from multiprocessing import get_context

import django
import numpy as np

from analysis import Structure
from benchmarks.samples import blanked, random_bridge
from benchmarks.yardstick import step_ns

# The first also pays for what depends on the bridges alone.
VEHICLES = ("bitrem-57", "rt-74-25", "rt-74-20")
_BATCH = 500
# Half the records are complete, as in Santos's survey. Most others have little more than a length, as in open data.
_MIX = {None: 50, "all but length": 25, "all but length and system": 10, "spans": 5, "scheme": 3, "deck": 7}
# Decks follow an agency's standard drawings: widths of deck and roadway, girders and their spacing.
_DECKS = ((8.3, 7.2, 2, 4.6), (10.0, 8.2, 2, 5.2), (10.8, 10.0, 2, 6.4), (12.8, 12.0, 4, 3.3), (14.1, 13.3, 5, 2.9))


def mixed_bridges(count: int) -> list[Structure]:
    rng = np.random.default_rng(2026)
    blanks = rng.choice(len(_MIX), count, p=np.array(list(_MIX.values())) / 100)
    bridges = []
    for index in blanks:
        bridge = random_bridge(rng, longest_span_m=60)
        deck_m, roadway_m, girders, spacing_m = _DECKS[rng.integers(len(_DECKS))]
        layout = {"girders": girders, "girder_spacing_m": spacing_m} if bridge.girders else {}
        bridge = replace(bridge, deck_width_m=deck_m, roadway_width_m=roadway_m, **layout)
        bridges.append(blanked(bridge, blank) if (blank := list(_MIX)[index]) else bridge)
    return bridges


def assess_all(count: int) -> list[float]:
    """Prints a row for each vehicle. Returns the mean CPU seconds of those after the first, and the peak memory."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "travessia.settings")
    django.setup()
    from inventory.records import BridgeRecord, UnitRecord
    from permits.engine import assess
    from permits.engine.policies import preset
    from permits.engine.trips import Terms, Trip
    from permits.engine.vehicles import catalogue

    records = [
        BridgeRecord(str(index), length_m=structure.length_m, units=(UnitRecord(structure=structure),))
        for index, structure in enumerate(mixed_bridges(count))
    ]
    rows = []
    for name in VEHICLES:
        trip = Trip(catalogue()[name], Terms(date(2027, 1, 4)), preset("brazil"))
        seconds, steps_ns, passes = 0.0, [], 0
        for start in range(0, count, _BATCH):
            steps_ns.append(step_ns())
            started = time.process_time()
            for record in records[start : start + _BATCH]:
                assessment = assess(trip, record)
                passes += assessment.verdict == "pass"
                _ = assessment.max_gross_t
            seconds += time.process_time() - started
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
        print(
            f"| {count:,} | {name} | {seconds:.1f} | {peak_mb:.0f} | {passes} | {np.mean(steps_ns):.0f} |", flush=True
        )
        rows.append([seconds, peak_mb])
    return [float(np.mean([row[0] for row in rows[1:]])), rows[-1][1]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, nargs="+", default=[10_000, 100_000], help="each in a new process")
    print("| Bridges | Vehicle | CPU s | Peak MB so far | Pass | Yardstick ns |\n|--:|---|--:|--:|--:|--:|", flush=True)
    found = []
    for count in parser.parse_args().bridges:
        # As an operator would give a worker on a large cadastre.
        os.environ["TRAVESSIA_CACHE_MB"] = str(max(500, count // 100))
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
            found.append(process.submit(assess_all, count).result())
    if len(found) > 1:
        times, memory = np.array(found[-1]) / found[0]
        print(f"\nThe last size takes {times:.1f} times as long for a new vehicle, and {memory:.1f} times the memory.")


if __name__ == "__main__":
    main()
