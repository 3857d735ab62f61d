"""Carriers that each submit a request, ask after it until it is answered, and then submit the next."""

import json
import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from itertools import count
from random import Random
from typing import Any

from benchmarks.operations.grid import Grid
from benchmarks.operations.installation import Installation, headers_for
from benchmarks.operations.servers import HOST, PATIENCE_S

# From the catalogue, with their number of units. All need a permit.
VEHICLES = (("rt-74-25", 4), ("rt-74-30", 4), ("bt-74-25", 3), ("tritrem-74", 4))
_PATH = "/api/v1/requests/"


def application(grid: Grid, number: int) -> dict[str, Any]:
    random = Random(number)
    spec, units = random.choice(VEHICLES)
    plates = [{"plate": f"TST{unit}A{number % 100:02}"} for unit in range(units)]
    return {"spec": spec, "units": plates, "route": grid.route(random), "cargo": f"Load {number}"}


class _Stopped(Exception):
    pass


class Traffic:
    """A call that fails is counted, and sent again under the same idempotency key, as a careful client would."""

    def __init__(self, grid: Grid, *, requests: float, poll_s: float | None = None) -> None:
        """Without `poll_s`, a carrier waits as long as the server tells it to."""
        self.grid, self.most, self.poll_s = grid, requests, poll_s
        self.accepted: dict[int, str] = {}  # the cargo, by request
        self.answered: dict[int, tuple[str, str | None]] = {}  # the status and the permit that the carrier was told
        self.seconds: dict[str, list[float]] = {"POST": [], "GET": []}
        self.failures: list[str] = []
        self._numbers, self._stopping, self._threads = count(), threading.Event(), list[threading.Thread]()

    @contextmanager
    def flowing(self, site: Installation, tokens: Sequence[str]) -> Iterator[None]:
        ports = list(site.ports.values())
        for index, token in enumerate(tokens):
            self._threads.append(threading.Thread(target=self._work, args=(ports[index % len(ports)], token)))
            self._threads[-1].start()
        try:
            yield
        finally:
            self._stopping.set()
            for thread in self._threads:
                thread.join()

    @property
    def ended(self) -> bool:
        return not any(thread.is_alive() for thread in self._threads)

    def failure_counts(self) -> dict[str, int]:
        return dict(Counter(self.failures))

    def _work(self, port: int, token: str) -> None:
        # The plainest client there is, since it shares the processors with what it measures.
        with closing(HTTPConnection(HOST, port, timeout=PATIENCE_S)) as api:
            try:
                while (number := next(self._numbers)) < self.most:
                    self._apply(api, headers_for(token), number)
            except _Stopped:
                return

    def _apply(self, api: HTTPConnection, headers: dict[str, str], number: int) -> None:
        body = application(self.grid, number) | {"submit": True}
        sending = headers | {"Idempotency-Key": str(number), "Content-Type": "application/json"}
        case, wait_s = self._call(api, "POST", _PATH, sending, json.dumps(body).encode())
        self.accepted[case["id"]] = body["cargo"]
        while case["status"] == "evaluating":
            self._pause(self.poll_s or wait_s)
            case, wait_s = self._call(api, "GET", f"{_PATH}{case['id']}/", headers)
        self.answered[case["id"]] = case["status"], case["permit"]

    def _call(
        self, api: HTTPConnection, method: str, path: str, headers: dict[str, str], body: bytes | None = None
    ) -> tuple[Any, int]:
        """The answer, and the seconds to wait before asking again."""
        while True:
            started = time.perf_counter()
            try:
                api.request(method, path, body, headers)
                response = api.getresponse()
                text = response.read()
            except (OSError, HTTPException) as error:
                api.close()
                self.failures.append(type(error).__name__)
            else:
                if response.status < 300:
                    self.seconds[method].append(time.perf_counter() - started)
                    return json.loads(text), int(response.headers.get("Retry-After", 1))
                if response.status < 500 and response.status != 429:
                    self.failures.append(f"refused: {text[:200]!r}")
                    raise _Stopped
                self.failures.append(str(response.status))
            self._pause(0.25)

    def _pause(self, seconds: float) -> None:
        if self._stopping.wait(seconds):
            raise _Stopped
