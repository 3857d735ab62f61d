"""What each cache of routing and the studies saves: the same work with it, and with it alone emptied first."""

import math
import time
from collections.abc import Callable
from datetime import date

from benchmarks.routes.home import load, options_for

ORIGIN = "Bauru"
DESTINATION = "Santos"
REPEATS = 5


def _cpu_ms(work: Callable[[], object]) -> float:
    began_s = time.process_time()
    work()
    return 1000 * (time.process_time() - began_s)


def main() -> None:
    load(options_for(__doc__, trips=0))
    from inventory.network.snapshot import current
    from permits.engine.policies import preset
    from permits.engine.trips import Terms, Trip
    from permits.engine.vehicles import catalogue
    from permits.routing.services import obstacles
    from permits.routing.services.planner import plan_trip
    from permits.studies import selectors
    from permits.studies.services.reach import roads
    from permits.studies.services.reach.calculation import Reach

    trip = Trip(catalogue()["rt-74-25"], Terms(date.today(), presumed_class="TB-45"), preset())
    snapshot = current()

    # On these presumed bridges much fails, so the search must judge many roads.
    refused = Trip(trip.vehicle, Terms(date.today(), presumed_class="TB-36"), preset())

    def route() -> object:
        return plan_trip(refused, origin=ORIGIN, destination=DESTINATION)

    def new_judge() -> object:
        return obstacles.Judge(snapshot, trip, ())

    def addresses() -> object:
        return selectors.addresses_of(snapshot)

    def reach() -> object:
        return Reach().at_once(trip.as_dict() | {"origin": ORIGIN})

    caches = {
        "a vehicle's judged roads, on a trip": (obstacles.Judge, route),
        "the doubtful edges, for a new vehicle": (obstacles._doubtful_edges, new_judge),
        "the bridges' addresses, for one leg": (selectors.addresses_of, addresses),
        "what lies on each arc, in reach": (roads._network_contents, reach),
    }
    print("| Cache | With, CPU ms | Without, CPU ms |\n|---|--:|--:|")
    for name, (memo_key, work) in caches.items():
        work()
        with_ms = min(_cpu_ms(work) for _ in range(REPEATS))
        without_ms = math.inf
        for _ in range(REPEATS):
            del snapshot.memo[memo_key]
            without_ms = min(without_ms, _cpu_ms(work))
        print(f"| {name} | {with_ms:.1f} | {without_ms:.1f} |")


if __name__ == "__main__":
    main()
