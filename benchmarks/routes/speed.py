"""How long a warm server takes to answer, through the whole web stack: cross-state trips, and 200 bridges."""

import subprocess
import sys
import time
from dataclasses import asdict
from itertools import islice
from typing import Any

import numpy as np
import shapely

from benchmarks.routes.home import load, options_for

CROSS_STATE_KM = 500
_POST_A_BRIDGE = """
import django; django.setup()
from inventory import models, services
bridge = models.Bridge.objects.get(code="Z100")
services.update_bridge(bridge, changes={"posted_limit_t": 5}, author=services.Author.command())
"""


def _prepare() -> None:
    """The open data has no classes, so nothing would fail. Post 2 % of the bridges, and add a road with 200."""
    from benchmarks.assessment import mixed_bridges
    from inventory import services
    from inventory.importers.bridges import import_documents
    from inventory.importers.cells import Options
    from inventory.importers.roads import import_segments
    from inventory.models import Bridge

    author, rng = services.Author.command(), np.random.default_rng(2026)
    ids = list(Bridge.objects.order_by("code").values_list("pk", flat=True))
    services.update_bridges(ids, changes={"design_class": "TB-45"}, author=author)
    posted = rng.choice(ids, len(ids) // 50, replace=False).tolist()
    services.update_bridges(posted, changes={"posted_limit_t": 45}, author=author)
    line = shapely.LineString([(-50, -19), (-46, -19)])
    import_segments([{"road": "ZZ-001", "km_start": 0.0, "km_end": 420.0, "geometry": line}], author=author)
    documents = [
        {name: value for name, value in asdict(structure).items() if value}
        | {"code": f"Z{number}", "road": "ZZ-001", "km": 1.0 + 2 * number, "relation": "carries"}
        for number, structure in enumerate(mixed_bridges(200))
    ]
    import_documents(documents, Options(surveyed="all"), author=author)


def _ask(client: Any, **trip: object) -> tuple[dict[str, Any], float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    response = client.post("/api/v1/trips/check/", {"vehicle": "rt-74-25", **trip}, "application/json")
    assert response.status_code == 200, response.content
    return response.json(), 1000 * (time.perf_counter() - wall), 1000 * (time.process_time() - cpu)


def _show(name: str, answers: list[tuple[dict[str, Any], float, float]]) -> None:
    wall, cpu = (np.percentile([answer[column] for answer in answers], (50, 95)) for column in (1, 2))
    print(f"{name}: median {wall[0]:.0f} ms, p95 {wall[1]:.0f} ms (CPU {cpu[0]:.0f}, {cpu[1]:.0f}); n = {len(answers)}")


def main() -> None:
    options = options_for(__doc__, trips=200)
    load(options, edits=True)
    from django.conf import settings
    from django.test import Client

    from benchmarks.routes.seeded import random_trips
    from inventory.network.legs import route_length_km
    from permits.engine.vehicles import catalogue

    _prepare()
    settings.RATE_LIMITS["trip"] = "100000/minute"
    client = Client(headers={"host": "localhost"})
    long = (legs for legs in random_trips(2026) if route_length_km(legs) > CROSS_STATE_KM)
    trips = [
        {"origin": f"{legs[0].road}:{legs[0].km_from}", "destination": f"{legs[-1].road}:{legs[-1].km_to}"}
        for legs in islice(long, 2 * options.trips)
    ]
    _show("cross-state, warming up", [_ask(client, **trip) for trip in trips[: options.trips]])
    answers = [_ask(client, **trip) for trip in trips[options.trips :]]
    _show("cross-state, warm, trips not seen before", answers)
    each = np.mean([len(answer["bridges"]) for answer, *_ in answers])
    detours, cut_off = (sum(bool(answer[key]) for answer, *_ in answers) for key in ("avoided", "cut_off"))
    print(f"  {detours} with a detour, {cut_off} cut off; {each:.0f} structures each")
    vehicles = [catalogue()["rt-74-25"].with_gross_t(73.9 - step / 10).as_dict() for step in range(20)]
    _show(
        "cross-state, a new vehicle each time",
        [_ask(client, **t, vehicle=v) for t, v in zip(trips, vehicles, strict=False)],
    )

    route = "ZZ-001:0-420"
    assert len(_ask(client, route=route)[0]["bridges"]) == 200
    _show("200 bridges, warm", [_ask(client, route=route) for _ in range(20)])
    _show("200 bridges, a new vehicle each time", [_ask(client, route=route, vehicle=v) for v in vehicles[:5]])

    subprocess.run([sys.executable, "-c", _POST_A_BRIDGE], check=True)
    answer = _ask(client, route=route)
    assert any(f["check"] == "restriction" and f["outcome"] == "fail" for f in answer[0]["bridges"][100]["findings"])
    _show("the next check after another process posted a bridge, which it sees", [answer])


if __name__ == "__main__":
    main()
