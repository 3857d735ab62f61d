"""Carriers that each submit a request, ask after it until it is answered, and then submit the next."""

import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from random import Random
from typing import Any

import requests

from benchmarks.operations.grid import Grid
from benchmarks.operations.installation import Installation, session
from benchmarks.operations.servers import PATIENCE_S

# From the catalogue, with their number of units. All need a permit.
VEHICLES = (("rt-74-25", 4), ("rt-74-30", 4), ("bt-74-25", 3), ("tritrem-74", 4))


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
        urls = [f"{site.url(name)}/api/v1/requests/" for name in site.ports]
        for index, token in enumerate(tokens):
            self._threads.append(threading.Thread(target=self._work, args=(urls[index % len(urls)], token)))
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

    def _work(self, url: str, token: str) -> None:
        with session(token) as api:
            try:
                while (number := next(self._numbers)) < self.most:
                    self._apply(api, url, number)
            except _Stopped:
                return

    def _apply(self, api: requests.Session, url: str, number: int) -> None:
        body = application(self.grid, number) | {"submit": True}
        response = self._call(api, "POST", url, json=body, headers={"Idempotency-Key": str(number)})
        case = response.json()
        self.accepted[case["id"]] = body["cargo"]
        while case["status"] == "evaluating":
            self._pause(self.poll_s or int(response.headers.get("Retry-After", 1)))
            response = self._call(api, "GET", f"{url}{case['id']}/")
            case = response.json()
        self.answered[case["id"]] = case["status"], case["permit"]

    def _call(self, api: requests.Session, method: str, url: str, **options: Any) -> requests.Response:
        while True:
            started = time.perf_counter()
            try:
                response = api.request(method, url, timeout=PATIENCE_S, **options)
            except requests.RequestException as error:
                self.failures.append(type(error).__name__)
            else:
                if response.ok:
                    self.seconds[method].append(time.perf_counter() - started)
                    return response
                if response.status_code < 500 and response.status_code != 429:
                    self.failures.append(f"refused: {response.text[:200]}")
                    raise _Stopped
                self.failures.append(str(response.status_code))
            self._pause(0.25)

    def _pause(self, seconds: float) -> None:
        if self._stopping.wait(seconds):
            raise _Stopped
