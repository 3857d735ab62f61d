"""A fleet of 200 on an agency's files: requested, renewed and downloaded, each in one action on its page.

Each vehicle has a route of its own, and the renewal starts with nothing analysed. One worker does it all.
"""

import os
import random
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from benchmarks.network_permits import VEHICLE, open_office
from benchmarks.routes.home import load, options_for

_LEAST_ROUTE_KM = 30
_WORKER = "import django; django.setup(); from jobs.running import run_due; run_due()"


def _timed(name: str, work: Callable[[], Any]) -> Any:
    before = os.times()
    started = time.perf_counter()
    result = work()
    cpu_s = sum(os.times()[:4]) - sum(before[:4])
    print(f"| {name} | {cpu_s:.1f} | {time.perf_counter() - started:.1f} |", flush=True)
    return result


def _open_routes(carrier: Any, vehicle: Any, count: int) -> list[str]:
    """Seeded parts of the longer stretches that are open to the vehicle."""
    from inventory.network.legs import Leg
    from permits.engine import decide
    from permits.office.selectors.trips import inputs_for
    from permits.office.services import drafts

    network = decide(inputs_for(drafts.save_draft(by=carrier, vehicle=vehicle.pk, area={"state": True}))).network
    assert network is not None
    stretches = [stretch for stretch in network.stored["open"] if stretch[2] - stretch[1] >= 2 * _LEAST_ROUTE_KM]
    chance = random.Random(1)
    legs = [
        Leg(road, round(low_km + chance.uniform(1, 10), 1), round(high_km - chance.uniform(1, 10), 1))
        for road, low_km, high_km in chance.choices(stretches, k=count)
    ]
    print(f"{count} routes of {sum(leg.length_km for leg in legs) / count:.0f} km on average.\n")
    return list(map(str, legs))


def main() -> None:
    options = options_for(__doc__, trips=200)
    load(options, edits=True)
    from django.conf import settings
    from django.test import Client

    from jobs.running import run_due
    from permits.engine.vehicles import catalogue
    from permits.fleets.selectors import tally_of
    from permits.models import Batch
    from permits.models.issued import agency_today
    from permits.office.services import drafts, fleet

    carrier, _engineer = open_office()
    spec = catalogue()[VEHICLE]
    vehicles = []
    for number in range(options.trips):
        units = [{"plate": f"BE{'ABCDE'[unit]}{number:04}"} for unit in range(spec.units)]
        vehicles.append(fleet.save_vehicle(by=carrier, name=f"Truck {number}", spec=spec.as_dict(), units=units))
    routes = _open_routes(carrier, vehicles[0], len(vehicles))
    last_day = agency_today() + timedelta(days=20)
    for vehicle, route in zip(vehicles, routes, strict=True):
        drafts.save_and_submit(by=carrier, vehicle=vehicle.pk, route=route, cargo="Cana", ends_on=last_day)
    run_due()

    settings.ALLOWED_HOSTS = ["testserver"]
    client = Client()
    client.force_login(carrier, "django.contrib.auth.backends.ModelBackend")

    def act(address: str, **fields: Any) -> int:
        """Send the form, and let a new worker process answer every request. Gives the batch's id."""
        client.post(address, {"all": "1", **fields})
        subprocess.run([sys.executable, "-c", _WORKER], check=True)
        batch = Batch.objects.latest("pk")
        assert batch.finished_at and tally_of(batch).issued == len(vehicles), tally_of(batch)
        return batch.pk

    print("| | CPU s | Wall s |\n|---|--:|--:|")
    renewed = _timed("Renew route permits", lambda: act("/permits/renew/?ends_within_days=30"))
    network = {"extent": "state", "cargo": "Cana", "kind": "period", "starts_on": agency_today(), "ends_on": last_day}
    requested = _timed("Request network permits for the state", lambda: act("/fleet/request/", **network))
    _timed("Renew those", lambda: act(f"/permits/renew/?batch={requested}"))
    _timed(
        "Download route permits", lambda: client.post(f"/permits/download/?batch={renewed}", {"all": "1"}).getvalue()
    )


if __name__ == "__main__":
    main()
