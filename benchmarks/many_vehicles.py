"""The memory of the web server as visitors check one new vehicle after another on an agency's roads."""

import os
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil

from benchmarks.operations.installation import Installation, peak_mb, session
from benchmarks.routes.home import load, options_for
from benchmarks.samples import random_vehicle

ROUTES = ("SP-304:122-480", "SP-294:350-680", "SP-055:60-250", "SP-463:0-190")
ROWS = 6
AIM_MB = 600


def check(site: Installation, number: int, rng: np.random.Generator) -> None:
    axles = random_vehicle(rng)
    vehicle = {
        "axle_loads_t": [round(load_kn / 10, 2) for load_kn in axles.axle_loads_kn],
        "spacings_m": [round(spacing_m, 2) for spacing_m in axles.spacings_m],
    }
    trip = {"vehicle": vehicle, "route": ROUTES[number % len(ROUTES)], "presume_class": "TB-45"}
    # Each is another visitor, with a fresh allowance. The addresses are those reserved for documentation.
    visitor = {"Authorization": None, "X-Forwarded-For": f"2001:db8:{number:x}::1"}
    with session() as client:
        answer = client.post(f"{site.url()}/api/v1/trips/check/", json=trip, headers=visitor, timeout=600)
    assert answer.status_code == 200, answer.text


def main() -> None:
    options = options_for(__doc__, trips=300)
    load(options)
    rng = np.random.default_rng(2026)
    with closing(Installation(Path(os.environ["TRAVESSIA_HOME"]))) as site:
        site.start_all()
        server = psutil.Process(site.processes["web-1"].pid)
        print("| Vehicles | Peak MB | CPU s |\n|--:|--:|--:|")
        for count in range(1, options.trips + 1):
            check(site, count, rng)
            if count == 1 or count % max(options.trips // ROWS, 1) == 0:
                print(f"| {count} | {peak_mb(server):.0f} | {sum(server.cpu_times()[:2]):.0f} |", flush=True)
        raise SystemExit(peak_mb(server) > AIM_MB)


if __name__ == "__main__":
    main()
