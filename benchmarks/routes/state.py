"""How many trips between São Paulo's towns are issued with class 45 presumed, and what stops the rest."""

import argparse
import time
from collections import Counter
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.routes.home import load

VEHICLES = ("rt-74-30", "rt-74-25")
_CAUSES_SHOWN = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", type=Path, help="DER-SP's road file")
    parser.add_argument("bridges", type=Path, help="DER-SP's bridge file")
    parser.add_argument("towns", type=Path, help="Brazil's municipal seats")
    parser.add_argument("--trips", type=int, default=200)
    parser.add_argument("--home", type=Path, help="keep the imported data here, for the next run")
    options = parser.parse_args()
    load(options)

    from inventory.history import Author
    from inventory.importers.files import read_table
    from inventory.importers.network import import_towns
    from inventory.models import Owner

    import_towns(read_table(options.towns), author=Author.command())
    pairs = seeded_pairs(options.trips)
    agency = tuple(Owner.objects.filter(kind="agency").values_list("name", flat=True))
    for vehicle in VEHICLES:
        for label, consent, cantilever_m in (
            ("no approvals", (), 0.0),
            ("no approvals", (), 1.5),
            ("other owners'", ("all",), 0.0),
            ("other owners'", ("all",), 1.5),
            ("all owners'", ("all", *agency), 0.0),
        ):
            print(f"{vehicle}, {label}, min_cantilever_m={cantilever_m}: ", end="")
            report(pairs, vehicle, consent, cantilever_m)


def seeded_pairs(count: int) -> list[dict[str, str]]:
    """Every town of the state is as likely as any other."""
    from inventory.models import Town

    towns = [str(town) for town in Town.objects.filter(state="SP").order_by("latitude", "longitude")]
    rng = np.random.default_rng(17)
    picks = (rng.choice(len(towns), 2, replace=False) for _ in range(count))
    return [{"from": towns[one], "to": towns[other]} for one, other in picks]


def report(pairs: list[dict[str, str]], vehicle: str, consent: tuple[str, ...], cantilever_m: float) -> None:
    from inventory.importers.files.table import Table
    from permits.engine.policies import load_policy
    from permits.engine.trips import Terms, Trip
    from permits.engine.vehicles import catalogue
    from permits.routing.presentation.trip_table import stops_of
    from permits.routing.services.trip_table import decide_rows

    terms = Terms(date.today(), presumed_class="TB-45", presumed_consent=consent)
    trip = Trip(catalogue()[vehicle], terms, load_policy(sets=[f"min_cantilever_m={cantilever_m}"]))
    decisions: Counter[str] = Counter()
    causes: Counter[str] = Counter()
    over_others = 0
    started = time.process_time()
    for row in decide_rows(trip, Table.of(pairs)):
        if row.routed is None:
            decisions["not checked"] += 1
            continue
        decision = row.routed.decision
        is_issued = decision.decision.startswith("issue")
        decisions["issued" if is_issued else str(decision.decision)] += 1
        over_others += is_issued and any(not owned.tenure.is_own for owned in decision.inputs.scan.owners)
        causes.update({f"{finding.check}.{finding.code}" for finding in stops_of(decision)})
    shares = ", ".join(f"{name} {count / len(pairs):.1%}" for name, count in decisions.most_common())
    print(f"{shares}; issued over others' roads: {over_others}; {time.process_time() - started:.0f} s")
    print(f"    trips stopped by: {dict(causes.most_common(_CAUSES_SHOWN))}", flush=True)


if __name__ == "__main__":
    main()
