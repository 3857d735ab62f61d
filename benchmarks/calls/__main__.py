"""Every route of the site at the stated limits, under a cap on time and memory. It prints the slowest and the largest.

    python -m benchmarks.calls [--home FOLDER] [PATTERN ...]

Each call runs in a fork of a warm process (Linux), as the least privileged role that may make it, and is then undone.
Its errand, and the jobs that an outsider queues, are done in that fork. It fails on an error, on a cap,
and on a route that someone outside the agency can make slow but that is in no budget (`COSTLY_ROUTES`).
"""

import argparse
import json
import logging
import os
import resource
import time
from collections.abc import Iterator
from dataclasses import asdict
from fnmatch import fnmatch
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from benchmarks.limits import MB, memory_mb
from benchmarks.routes.home import open_home

if TYPE_CHECKING:
    from benchmarks.calls.hardest import Call
    from benchmarks.calls.office import Addresses

CAP_CPU_S = 120
CAP_GROWTH_MB = 1500
COSTLY_FROM_S = 1.0
_OUTSIDERS = ("visitor", "carrier")
_CALLERS = (*_OUTSIDERS, "engineer", "administrator", "owner_engineer")
_LISTED = 12


class Cost(NamedTuple):
    status: int = 0  # 0 if a cap ended it
    call_s: float = 0.0  # of CPU, with any errand
    jobs_s: float = 0.0  # of CPU, in the jobs that it queued
    growth_mb: float = 0.0
    answer_mb: float = 0.0


class Row(NamedTuple):
    route: str
    label: str
    caller: str
    cost: Cost

    @property
    def fault(self) -> str:
        from accounts.throttling import is_costly

        if not self.cost.status:
            return "over a cap"
        if self.cost.status >= 500 and self.route != "readyz":
            return "error"
        is_slow = self.cost.call_s > COSTLY_FROM_S
        if is_slow and self.caller in _OUTSIDERS and not is_costly(self.route, self.label.split()[0].upper()):
            return "slow, and in no budget"
        return ""

    def __str__(self) -> str:
        cost = self.cost
        figures = f"{cost.status:4}{cost.call_s:8.2f}{cost.jobs_s:8.2f}{cost.growth_mb:8.0f}{cost.answer_mb:8.1f}"
        return f"{self.route:30}{self.label:28}{self.caller:15}{figures}  {self.fault}"


def _addresses() -> "Addresses":
    """Those of the large office, which is made unless this data folder has it."""
    from django.conf import settings

    from benchmarks.calls.office import Addresses, open_large_office

    path = settings.TRAVESSIA_HOME / "addresses.json"
    if not path.exists():
        path.write_text(json.dumps(asdict(open_large_office())))
    return Addresses(**json.loads(path.read_text()))


def _body_schema(api: dict[str, Any], url: str, method: str) -> dict[str, Any] | None:
    def resolved(part: Any) -> Any:
        if isinstance(part, dict) and "$ref" in part:
            return resolved(api["components"]["schemas"][part["$ref"].rpartition("/")[2]])
        if isinstance(part, dict):
            return {key: resolved(value) for key, value in part.items()}
        return [resolved(item) for item in part] if isinstance(part, list) else part

    steps = url.split("/")
    # A fixed step, such as "import", comes before a parameter that would match it too.
    for path in sorted(api["paths"], key=lambda path: path.count("{")):
        wanted = path.split("/")
        if len(wanted) == len(steps) and all(
            "{" in one or one == step for one, step in zip(wanted, steps, strict=True)
        ):
            bodies = api["paths"][path].get(method, {}).get("requestBody", {}).get("content", {})
            return resolved(bodies.get("application/json", {}).get("schema"))
    return None


def _every_call(addresses: "Addresses") -> Iterator[tuple[str, str, "Call"]]:
    """Each with its route's name and its caller."""
    from drf_spectacular.generators import SchemaGenerator

    from benchmarks.calls.hardest import hardest_calls, usual_calls
    from tests.travessia.access_rules import rule_for
    from tests.travessia.test_access import methods_of, routes

    api = SchemaGenerator().get_schema(public=True)
    hardest = hardest_calls(addresses)
    for route in routes():
        rule = rule_for(route.name)
        url = addresses.urls[route.name]
        is_of_one_record = bool(route.pattern.regex.groupindex)
        calls = list(hardest.get(route.name, ()))
        for method in methods_of(route, rule):
            usual = list(usual_calls(url, method, _body_schema(api, url, method), is_of_one_record))
            calls += usual
            if route.name in addresses.drafts:
                calls.append(usual[0]._replace(label="of a draft", url=addresses.drafts[route.name]))
        for call in calls:
            allowed = (rule.read if call.method == "get" else rule.write) or rule.read or rule.write
            yield route.name, next(caller for caller in _CALLERS if caller in allowed), call


def _make(client: Any, call: "Call", with_jobs: bool) -> Cost:
    from django.db import transaction

    from jobs.running import run_due

    before_mb = memory_mb("VmRSS")
    most_bytes = int(memory_mb("VmSize") + CAP_GROWTH_MB) * MB
    resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    resource.setrlimit(resource.RLIMIT_CPU, (CAP_CPU_S, CAP_CPU_S))
    options = {"content_type": call.content_type} if call.content_type else {}
    with transaction.atomic():
        started = time.process_time()
        response = getattr(client, call.method)(call.url, call.data or {}, **options)
        answer_mb = sum(map(len, response)) / MB
        answered = time.process_time()
        if with_jobs:
            run_due()
        transaction.set_rollback(True)
    jobs_s = time.process_time() - answered
    return Cost(response.status_code, answered - started, jobs_s, memory_mb("VmHWM") - before_mb, answer_mb)


def _in_a_fork(client: Any, call: "Call", with_jobs: bool) -> Cost:
    from django.db import connections

    connections.close_all()
    reading, writing = os.pipe()
    if not (pid := os.fork()):
        try:
            os.write(writing, json.dumps(_make(client, call, with_jobs)).encode())
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading, "rb") as pipe:
        figures = pipe.read()
    os.waitpid(pid, 0)
    return Cost(*json.loads(figures or "[]"))


def _warm_clients(addresses: "Addresses") -> dict[str, Any]:
    """One for each caller, in a process that has loaded its code, its kernels and the cadastre."""
    from django.test import Client

    from accounts.models import User
    from inventory.collector import collect_rarely

    collect_rarely()
    clients = {caller: Client(raise_request_exception=False, SERVER_NAME="localhost") for caller in _CALLERS}
    for caller in _CALLERS[1:]:
        clients[caller].force_login(User.objects.filter(role=caller).earliest("pk"))
    clients["carrier"].get(addresses.urls["trip"], {"by": "route", "route": "LO-003:0-300", "vehicle": "bitrem-57"})
    for name in ("api-schema", "slip-pdf", "api-verify", "api-verify-network"):
        clients["carrier"].get(addresses.urls[name])
    return clients


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("patterns", nargs="*", default=["*"], help="of 'ROUTE METHOD LABEL', such as 'api-trip-* *'")
    parser.add_argument("--home", type=Path, help="keep the office here, for the next run")
    options = parser.parse_args()
    open_home(options.home)
    addresses = _addresses()
    logging.getLogger("django.request").setLevel(logging.ERROR)
    clients = _warm_clients(addresses)

    heading = f"{'route':30}{'call':28}{'caller':15}{'':4}{'CPU s':>8}{'jobs s':>8}{'+MB':>8}{'sent MB':>8}"
    print(heading)
    rows = []
    for route, caller, call in _every_call(addresses):
        label = f"{call.method} {call.label}"
        if any(fnmatch(f"{route} {label}", pattern) for pattern in options.patterns):
            with_jobs = caller in _OUTSIDERS and call.method != "get"
            rows.append(Row(route, label, caller, _in_a_fork(clients[caller], call, with_jobs)))
            print(rows[-1], flush=True)

    print(f"\n{len(rows)} calls on {len({row.route for row in rows})} routes")
    for title, figure in (("Slowest", "call_s"), ("Longest jobs", "jobs_s"), ("Largest", "growth_mb")):
        worst = sorted(rows, key=lambda row, figure=figure: -getattr(row.cost, figure))  # type: ignore[misc]
        print(f"\n{title}", heading, *worst[:_LISTED], sep="\n")
    if faults := [str(row) for row in rows if row.fault]:
        raise SystemExit("\n".join(["\nMissed", *faults]))


if __name__ == "__main__":
    main()
