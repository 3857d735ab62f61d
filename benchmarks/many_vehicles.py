"""The memory of a web process as visitors check one new vehicle after another on an agency's roads."""

import resource
import time

import numpy as np

from benchmarks.routes.home import load, options_for
from benchmarks.samples import random_vehicle

ROUTES = ("SP-304:122-480", "SP-294:350-680", "SP-055:60-250", "SP-463:0-190")
ROWS = 6
AIM_MB = 600


def main() -> None:
    options = options_for(__doc__, trips=300)
    load(options)
    from django.conf import settings
    from django.core.cache import cache
    from django.test import Client

    settings.ALLOWED_HOSTS = ["testserver"]
    resource.setrlimit(resource.RLIMIT_AS, (6 << 30, 6 << 30))
    rng = np.random.default_rng(2026)
    print("| Vehicles | Peak MB | CPU s |\n|--:|--:|--:|")
    for count in range(1, options.trips + 1):
        axles = random_vehicle(rng)
        vehicle = {
            "axle_loads_t": [round(load_kn / 10, 2) for load_kn in axles.axle_loads_kn],
            "spacings_m": [round(spacing_m, 2) for spacing_m in axles.spacings_m],
        }
        trip = {"vehicle": vehicle, "route": ROUTES[count % len(ROUTES)], "presume_class": "TB-45"}
        # Each is another visitor, with a fresh allowance.
        cache.clear()
        answer = Client().post("/api/v1/trips/check/", trip, content_type="application/json")
        assert answer.status_code == 200, answer.text
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
        if count == 1 or count % max(options.trips // ROWS, 1) == 0:
            print(f"| {count} | {peak_mb:.0f} | {time.process_time():.0f} |", flush=True)
    raise SystemExit(peak_mb > AIM_MB)


if __name__ == "__main__":
    main()
