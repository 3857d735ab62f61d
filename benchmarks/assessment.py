"""The full assessment of a new vehicle on many mixed bridges: every check, the verdict and the weight that passes."""

import argparse
import os
import resource
import time
from collections import Counter
from dataclasses import replace
from datetime import date

import django
import numpy as np

from analysis import Structure
from benchmarks.samples import blanked, random_bridge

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=10_000)
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "travessia.settings")
    django.setup()
    from inventory.records import BridgeRecord, UnitRecord
    from permits.decision import assess
    from permits.policies import preset
    from permits.trips import Terms, Trip
    from permits.vehicles import catalogue

    records = [
        BridgeRecord(str(index), length_m=structure.length_m, units=(UnitRecord(structure=structure),))
        for index, structure in enumerate(mixed_bridges(options.bridges))
    ]
    print("| Vehicle | CPU s | Wall s | Peak MB | Verdicts |\n|---|---|---|---|---|")
    for name in ("bitrem-57", "rt-74-25", "rt-74-20"):
        trip = Trip(catalogue()[name], Terms(date(2027, 1, 4)), preset("brazil"))
        cpu_s, wall_s = time.process_time(), time.perf_counter()
        verdicts = Counter()
        for record in records:
            assessment = assess(trip, record)
            verdicts[str(assessment.verdict)] += 1
            _ = assessment.max_gross_t
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        times = f"{time.process_time() - cpu_s:.1f} | {time.perf_counter() - wall_s:.1f}"
        print(f"| {name} | {times} | {peak_mb:.0f} | {dict(sorted(verdicts.items()))} |")


if __name__ == "__main__":
    main()
