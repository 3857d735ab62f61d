"""Whether noisy, sparse tracks match back to the structures of the trips that they were made from."""

import sys
import time
from collections import Counter
from itertools import cycle, islice

import numpy as np

from benchmarks.routes.home import load, options_for

# Metres between fixes, and the noise's standard deviation.
RECEIVERS = ((300, 10), (1000, 20), (2000, 30))


def main() -> None:
    options = options_for(__doc__, trips=1000)
    load(options)
    from benchmarks.routes.seeded import noisy_track, random_trips
    from inventory.network.legs import route_text
    from inventory.network.matching import match_track
    from inventory.network.scan import scan
    from inventory.network.snapshot import current

    rng = np.random.default_rng(2026)
    counts = {receiver: Counter[str]() for receiver in RECEIVERS}
    for legs, receiver in zip(islice(random_trips(2026), options.trips), cycle(RECEIVERS)):
        track = noisy_track(rng, legs, *receiver)
        start = time.process_time()
        match = match_track(current(), track)
        counts[receiver]["ms"] += round(1000 * (time.process_time() - start))
        true, found = ({crossing.bridge.code for crossing in scan(route).crossings} for route in (legs, match.legs))
        same, flagged = true == found, bool(match.problems)
        counts[receiver].update(trips=1, same=same, needless=same and flagged, silent=not same and not flagged)
        if not same and not flagged:
            print(f"unflagged: {sorted(true ^ found)}\n  {route_text(legs)}\n  {route_text(match.legs)}")
    total = sum(counts.values(), Counter[str]())
    print("fix every  noise  trips  same structures  same but flagged  wrong and unflagged  CPU ms a track")
    for (step_m, noise_m), row in (*counts.items(), (("all", "all"), total)):
        print(
            f"{step_m:>9}  {noise_m:>5}  {row['trips']:>5}  {row['same'] / row['trips']:>15.1%}  "
            f"{row['needless'] / row['trips']:>16.1%}  {row['silent']:>19}  {row['ms'] / row['trips']:>14.0f}"
        )
    sys.exit(bool(total["silent"] or total["same"] < 0.98 * total["trips"]))


if __name__ == "__main__":
    main()
