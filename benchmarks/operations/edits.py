"""What edits cost an office with many live permits, and how long a new request waits while they are all rechecked.

Some hundreds of permits are issued on a synthetic grid, all over one bridge, and the rest are copies of those. Each
copy has index rows of its own, as if no two routes were alike. It runs on SQLite and the embedded queue, unless
DATABASE_URL names an empty database and CELERY_BROKER_URL a Redis.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import cycle
from random import Random
from typing import Any

import django
import psutil

from benchmarks.operations.grid import BLOCK_KM, Grid
from benchmarks.operations.populate import SOUND
from benchmarks.operations.servers import until

_MOST_BYTES = 4 << 30
_PAUSE_S = 0.7


def _lay_grid(grid: Grid, author: Any) -> None:
    from inventory.importers.bridges import import_documents
    from inventory.importers.cells import Options
    from inventory.importers.roads import import_segments

    import_segments(list(grid.segments()), author=author)
    usual = SOUND | {"relation": "carries", "condition": 4}
    documents = [{"code": f"G{n}", "road": road, "km": km, **usual} for n, (road, km) in enumerate(grid.addresses())]
    import_documents(documents, Options(surveyed="all"), author=author)


def _route_over_the_first_bridge(grid: Grid, chance: Random) -> str:
    """It leaves the first road for one of the next ten that cross it."""
    crossing = chance.randint(1, min(10, grid.side - 1))
    end_km = chance.uniform(5, min(100, grid.length_km))
    return f"{grid.road(0, 0)}:0-{crossing * BLOCK_KM};{grid.road(1, crossing)}:0-{end_km:.1f}"


def _copy_permits(count: int) -> None:
    from django.db import transaction

    from inventory.database import insert_numbered, insert_rows, refresh_statistics
    from permits import models

    def columns(row: Any) -> dict[str, Any]:
        return {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}

    def copies(model: Any, rows: list[Any], **varied: Any) -> list[int]:
        made = [model(**columns(row) | {"id": None}) for row in rows]
        for name, values in varied.items():
            for copy, value in zip(made, values, strict=True):
                setattr(copy, name, value)
        return [copy.pk for copy in model.objects.bulk_create(made, 500)]

    issued = list(models.Permit.objects.filter(request__area={}).select_related("request__index_entry", "decision"))
    footprints = [permit.request.index_entry.footprint_id for permit in issued]
    parts = (models.FootprintStretch, models.FootprintBridge)
    rows_of = {(part, pk): list(part.objects.filter(footprint=pk).values()) for part in parts for pk in footprints}
    for first in range(models.Permit.objects.count() + 1, count + 1, len(issued)):
        serials = range(first, min(first + len(issued), count + 1))
        permits = issued[: len(serials)]
        with transaction.atomic():
            requests = copies(models.PermitRequest, [permit.request for permit in permits])
            decisions = copies(models.DecisionRecord, [permit.decision for permit in permits], request_id=requests)
            names = {"serial": serials, "number": [f"C-{n}" for n in serials], "code": [f"C{n}" for n in serials]}
            copies(models.Permit, permits, request_id=requests, decision_id=decisions, **names)
            own = insert_numbered(models.Footprint, [{"digest": f"copy {n}"} for n in serials])
            pairs = list(zip(own, footprints, strict=False))
            for part in parts:
                insert_rows(part, (row | {"footprint_id": new} for new, old in pairs for row in rows_of[part, old]))
            entries = zip(requests, own, strict=True)
            insert_rows(models.IndexEntry, ({"request_id": pk, "footprint_id": new} for pk, new in entries))
    refresh_statistics(models.Permit, models.PermitRequest, models.IndexEntry, *parts)


def _stored_bytes() -> int:
    from django.db import connection

    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            return int(cursor.execute("SELECT pg_database_size(current_database())").fetchone()[0])
        pragmas = ("page_count", "freelist_count", "page_size")
        pages, free, size = (cursor.execute(f"PRAGMA {name}").fetchone()[0] for name in pragmas)
    return int((pages - free) * size)


def _measure(name: str, edit: Callable[[], Any]) -> None:
    """The edit and all the background work that it causes, in this process."""
    from jobs.kinds import Urgency
    from jobs.models import Job
    from jobs.queue import claim
    from jobs.running import run, run_due
    from permits.models import Evaluation

    bytes_before, evaluations_before = _stored_bytes(), Evaluation.objects.count()
    cpu_s, wall_s = time.process_time(), time.perf_counter()
    edit()
    while job := claim([Urgency.FIRST]):
        run(job)
    checks = Job.objects.count()
    run_due()
    cpu_s, wall_s = time.process_time() - cpu_s, time.perf_counter() - wall_s
    stored = f"{Evaluation.objects.count() - evaluations_before} | {(_stored_bytes() - bytes_before) / 1000:.0f}"
    print(f"| {name} | {cpu_s:.2f} | {wall_s:.2f} | {checks} | {stored} |", flush=True)


@contextmanager
def _worker() -> Iterator[psutil.Process]:
    with subprocess.Popen([sys.executable, "-m", "travessia", "worker"], stderr=subprocess.DEVNULL) as process:
        try:
            yield psutil.Process(process.pid)
        finally:
            process.kill()


def _wait_s(worker: psutil.Process, submit: Callable[[], Any]) -> tuple[float, float]:
    """From sending a request to its decision: by the clock, and in the worker's CPU, which a busy machine spares."""
    started, cpu_s = time.perf_counter(), sum(worker.cpu_times()[:2])
    request = submit()
    until(lambda: type(request).objects.filter(pk=request.pk, status="issued").exists(), "a decision", every_s=0.05)
    return time.perf_counter() - started, sum(worker.cpu_times()[:2]) - cpu_s


def _run(options: argparse.Namespace) -> None:
    from django.core.management import call_command

    from accounts.models import Carrier, User
    from inventory import services
    from inventory.importers.bridges import import_documents
    from inventory.models import Bridge
    from jobs.models import Job
    from jobs.running import run_due
    from permits.engine.vehicles import catalogue
    from permits.models import Permit
    from permits.office.services import drafts, fleet

    call_command("migrate", verbosity=0, skip_checks=True)
    if Bridge.objects.exists():
        raise SystemExit("The database is not empty.")
    grid, chance, author = Grid(options.bridges), Random(1), services.Author.command("Synthetic grid")
    _lay_grid(grid, author)
    carrier = Carrier.objects.create(name="Synthetic", tax_id="12ABC34501DE35")
    user = User.objects.create(username="carrier", email="carrier@experiment.invalid", role="carrier", carrier=carrier)
    spec = catalogue()["rt-74-25"]
    units = [{"plate": f"BEA{unit:04}"} for unit in range(spec.units)]
    vehicle = fleet.save_vehicle(by=user, name="Synthetic", spec=spec.as_dict(), units=units)

    def submit(**extent: Any) -> Any:
        return drafts.save_and_submit(by=user, vehicle=vehicle.pk, cargo="Cana", **extent)

    unused_road = grid.road(0, grid.side - 2)
    if options.network:
        submit(area={"roads": [road for road in grid.roads if road != unused_road]})
    for _ in range(options.issued):
        submit(route=_route_over_the_first_bridge(grid, chance))
    run_due()
    _copy_permits(options.permits)
    print(f"{Permit.objects.filter(state='valid').count()} live permits, on {options.bridges} bridges.\n")

    def change(bridge: Bridge, **changes: Any) -> Callable[[], Any]:
        return lambda: services.update_bridge(bridge, changes=changes, author=author)

    busiest = Bridge.objects.get(code="G0")
    quieter = Bridge.objects.filter(road=grid.road(1, 1), km__gt=min(85, grid.length_km - 15)).earliest("km")
    print("| | CPU s | Wall s | Checks queued | Evaluations stored | kB added |\n|---|--:|--:|--:|--:|--:|")
    for km in (5, 20, 35):
        row = SOUND | {"road": unused_road, "km": km}
        _measure("Import one bridge on an unused road", lambda row=row: import_documents([row], author=author))
    _measure("Rename the bridge that all cross", change(busiest, name="Renamed"))
    _measure("Grade a bridge that some cross", change(quieter, condition=5))

    elsewhere = (f"{unused_road}:{km}-{km + 40}" for km in cycle(range(40, 60)))
    with _worker() as worker:
        _wait_s(worker, lambda: submit(route=next(elsewhere)))
        services.save_restriction(values={"bridge": busiest, "closed": True}, author=author)
        waits_s, ends_at = [], time.monotonic() + options.seconds
        while time.monotonic() < ends_at:
            waits_s.append(_wait_s(worker, lambda: submit(route=next(elsewhere))))
            time.sleep(_PAUSE_S)
    print(
        f"\nIn the {options.seconds} s after closing the bridge that all cross, one worker suspended"
        f" {Permit.objects.filter(state='suspended').count()} permits, with"
        f" {Job.objects.filter(kind='recheck').count()} to go. {len(waits_s)} new requests were sent."
    )
    for name, values_s in zip(("by the clock", "in the worker's CPU"), zip(*waits_s, strict=True), strict=True):
        print(f"Their wait {name}: median {statistics.median(values_s):.1f} s, longest {max(values_s):.1f} s.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--permits", type=int, default=30_000)
    parser.add_argument("--issued", type=int, default=200, help="how many of them are not copies")
    parser.add_argument("--bridges", type=int, default=3000)
    parser.add_argument("--network", action="store_true", help="the first permit is for almost the whole grid")
    parser.add_argument("--seconds", type=int, default=40, help="for how long new requests are sent")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    with tempfile.TemporaryDirectory(prefix="travessia-benchmark-") as home:
        os.environ.update(TRAVESSIA_HOME=home, DJANGO_SETTINGS_MODULE="travessia.settings")
        django.setup()
        _run(options)


if __name__ == "__main__":
    main()
