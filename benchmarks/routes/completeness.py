"""Whether the structures found on seeded trips equal those of a plain, separate scan by road and km."""

import sys
from collections import Counter
from itertools import islice

from benchmarks.routes.home import load, options_for


def main() -> None:
    options = options_for(__doc__, trips=1000)
    load(options)
    from benchmarks.routes.seeded import PlainScan, awkward_trips
    from inventory.network.legs import route_text
    from inventory.network.report import network_report
    from inventory.network.scan import scan
    from inventory.network.snapshot import current

    plain, counts = PlainScan(), Counter[str]()
    for kind, legs in islice(awkward_trips(2026), options.trips):
        found, expected = scan(legs), plain.codes(legs)
        codes = {crossing.bridge.code for crossing in found.crossings}
        counts.update(
            {kind: 1, "structures": len(expected), "missed": len(expected - codes), "extra": len(codes - expected)}
        )
        counts["under another number"] += sum(
            c.address is not None and c.address.road != c.road for c in found.crossings
        )
        counts["legs apart"] += sum(problem.kind == "legs_apart" for problem in found.problems)
        if codes != expected:
            print(f"missed {sorted(expected - codes)}, extra {sorted(codes - expected)}: {route_text(legs)}")
    print(", ".join(f"{name}: {count}" for name, count in counts.items()))
    report = network_report(current())
    print(f"connected: {report.connected_percent:.1f} % of {report.drivable_km:.0f} km; {len(report.islands)} islands")
    sys.exit(bool(counts["missed"] or counts["extra"] or counts["legs apart"] or report.connected_percent < 95))


if __name__ == "__main__":
    main()
