"""On a route the Bridge Formula runs first and skips the sweep. What does it clear, and what does that save?"""

import argparse
import os
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date
from multiprocessing import get_context

import django
import numpy as np

from analysis import Structure
from benchmarks.assessment import mixed_bridges

VEHICLES = ("2c", "3c", "3s3", "bitrem-57", "rt-74-30")
# One bridge in three has one of these, which the calibration does not model. Skew and haunches are otherwise silent.
_FEATURES = ({"skew_deg": 40.0}, {"radius_m": 200.0}, {"year_built": 1965}, {"fill_depth_m": 3.0})


def varied_bridges(count: int) -> list[Structure]:
    rng = np.random.default_rng(2027)
    bridges = []
    for bridge in mixed_bridges(count):
        widened = {"design_roadway_width_m": (bridge.roadway_width_m or 10.0) - 2}
        features = (*_FEATURES, widened)
        bridges.append(replace(bridge, **features[rng.integers(len(features))]) if rng.random() < 1 / 3 else bridge)
    return bridges


def examine_all(count: int, sets: tuple[str, ...]) -> list[tuple[float, int, list[str]]]:
    """For each vehicle: the CPU seconds, how many bridges the formula clears, and each bridge's verdict."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "travessia.settings")
    django.setup()
    from inventory.records import BridgeRecord, UnitRecord
    from permits.engine.examination import Examination
    from permits.engine.passage import Passage
    from permits.engine.policies import load_policy
    from permits.engine.trips import Terms, Trip
    from permits.engine.vehicles import catalogue

    passages = []
    for index, structure in enumerate(varied_bridges(count)):
        record = BridgeRecord(str(index), length_m=structure.length_m, units=(UnitRecord(structure=structure),))
        passages.append(replace(Passage.of(record), on_a_route=True))

    rows = []
    for name in VEHICLES:
        trip = Trip(catalogue()[name], Terms(date(2027, 1, 4)), load_policy("brazil", sets))
        started = time.process_time()
        examinations = [Examination(trip, passage) for passage in passages]
        seconds = time.process_time() - started
        cleared = sum(any(finding.code == "first_tier" for finding in each.findings) for each in examinations)
        rows.append((seconds, cleared, [str(each.verdict) for each in examinations]))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=300)
    parser.add_argument("--set", action="append", default=[], help="a policy value, such as min_cantilever_m=1.5")
    options = parser.parse_args()

    runs = []
    for first_tier in ("true", "false"):
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
            sets = (*options.set, f"first_tier={first_tier}")
            runs.append(process.submit(examine_all, options.bridges, sets).result())

    print("| Vehicle | Pass | Cleared by it | Verdicts changed | CPU s with it | Without |\n|---|--:|--:|--:|--:|--:|")
    all_changed = 0
    for name, (seconds, cleared, verdicts), (swept_seconds, _, swept) in zip(VEHICLES, *runs, strict=True):
        changed = sum(first != second for first, second in zip(verdicts, swept, strict=True))
        all_changed += changed
        print(f"| {name} | {swept.count('pass')} | {cleared} | {changed} | {seconds:.1f} | {swept_seconds:.1f} |")
    raise SystemExit(all_changed > 0)


if __name__ == "__main__":
    main()
