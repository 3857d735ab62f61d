"""Carriers that each submit a request, ask after it until it is answered, and then submit the next.

Where a request needs an owner's consent or a fee, the owner and the bank answer at once, and each says it twice.
"""

import json
import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from itertools import count
from random import Random
from typing import Any, NamedTuple

from benchmarks.operations.grid import Grid
from benchmarks.operations.installation import Installation, headers_for
from benchmarks.operations.servers import HOST, PATIENCE_S

# From the catalogue, with their number of units. All need a permit.
VEHICLES = (("rt-74-25", 4), ("rt-74-30", 4), ("bt-74-25", 3), ("tritrem-74", 4))


def application(grid: Grid, number: int) -> dict[str, Any]:
    random = Random(number)
    spec, units = random.choice(VEHICLES)
    plates = [{"plate": f"TST{unit}A{number % 100:02}"} for unit in range(units)]
    return {"spec": spec, "units": plates, "route": grid.route(random), "cargo": f"Load {number}"}


class _Stopped(Exception):
    pass


class _Call(NamedTuple):
    kind: str  # request, reading, consent or payment
    path: str
    token: str
    body: dict[str, Any] | None = None
    idempotency_key: str = ""


class Traffic:
    """A call that fails is counted, and sent again, as a careful client would. Only requests have idempotency keys."""

    def __init__(self, grid: Grid, *, requests: float, poll_s: float | None = None) -> None:
        """Without `poll_s`, a carrier waits as long as the server tells it to."""
        self.grid, self.most, self.poll_s = grid, requests, poll_s
        self.accepted: dict[int, str] = {}  # the cargo, by request
        self.answered: dict[int, tuple[str, str | None]] = {}  # the status and the permit that the carrier was told
        self.consents: dict[int, int] = {}  # the request, by consultation
        self.transfers: dict[str, int] = {}  # the request that each paid for, by its Pix id
        self.seconds: dict[str, list[float]] = {"request": [], "reading": [], "consent": [], "payment": []}
        self.in_flight: list[str] = []  # the kind of each call that has no answer yet
        self.failures: list[str] = []
        self._numbers, self._stopping, self._threads = count(), threading.Event(), list[threading.Thread]()

    @contextmanager
    def flowing(self, site: Installation, tokens: Mapping[str, Any]) -> Iterator[None]:
        """`tokens` are as `Installation.populate` gives them."""
        self._tokens = tokens
        ports = list(site.ports.values())
        for index, token in enumerate(tokens["carriers"]):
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
                    self._apply(api, token, number)
            except _Stopped:
                return

    def _apply(self, api: HTTPConnection, token: str, number: int) -> None:
        body = application(self.grid, number) | {"submit": True}
        case, wait_s = self._send(api, _Call("request", "requests/", token, body, str(number)))
        self.accepted[case["id"]] = body["cargo"]
        while _is_under_way(case):
            self._send_twice_at_once(api.port, [*self._consents_to(case), *self._payments_for(case)])
            self._pause(self.poll_s or wait_s)
            case, wait_s = self._send(api, _Call("reading", f"requests/{case['id']}/", token))
        self.answered[case["id"]] = case["status"], case["permit"]

    def _consents_to(self, case: dict[str, Any]) -> Iterator[_Call]:
        """Each is sent in one burst only, so that one that was acknowledged and lost leaves its request stuck."""
        for asked in case["consultations"]:
            if asked["id"] not in self.consents:
                self.consents[asked["id"]] = case["id"]
                token = self._tokens["owners"][asked["owner"]]
                yield _Call("consent", f"consultations/{asked['id']}/answer/", token, {"answer": "consented"})

    def _payments_for(self, case: dict[str, Any]) -> Iterator[_Call]:
        for charge in case["charges"]:
            transfer = f"E00000000202701010000{charge['id']:011}"
            if transfer not in self.transfers:
                self.transfers[transfer] = case["id"]
                payment = {"identifier": transfer, "slip": charge["slip"], "amount": charge["amount"]}
                yield _Call("payment", "payments/", self._tokens["analyst"], payment | {"paid_on": case["starts_on"]})

    def _send_twice_at_once(self, port: int, calls: list[_Call]) -> None:
        def send(call: _Call) -> None:
            with closing(HTTPConnection(HOST, port, timeout=PATIENCE_S)) as api:
                self._send(api, call)

        if calls:
            with ThreadPoolExecutor(2 * len(calls)) as senders:
                list(senders.map(send, 2 * calls))

    def _send(self, api: HTTPConnection, call: _Call) -> tuple[Any, int]:
        """The answer, and the seconds to wait before asking again."""
        while True:
            started = time.perf_counter()
            try:
                status, text, wait_s = self._exchange(api, call)
            except (OSError, HTTPException) as error:
                api.close()
                self.failures.append(f"{call.kind} {type(error).__name__}")
            else:
                # An owner that has consented already is told so.
                if status < 300 or (call.kind, status) == ("consent", HTTPStatus.CONFLICT):
                    self.seconds[call.kind].append(time.perf_counter() - started)
                    return json.loads(text), wait_s
                if status < 500 and status != HTTPStatus.TOO_MANY_REQUESTS:
                    self.failures.append(f"refused {call.kind}: {text[:200]!r}")
                    raise _Stopped
                self.failures.append(f"{call.kind} {status}")
            self._pause(0.25)

    def _exchange(self, api: HTTPConnection, call: _Call) -> tuple[int, bytes, int]:
        headers = headers_for(call.token) | {"Content-Type": "application/json"}
        if call.idempotency_key:
            headers["Idempotency-Key"] = call.idempotency_key
        body = None if call.body is None else json.dumps(call.body).encode()
        self.in_flight.append(call.kind)
        try:
            api.request("POST" if body else "GET", f"/api/v1/{call.path}", body, headers)
            response = api.getresponse()
            return response.status, response.read(), int(response.headers.get("Retry-After", 1))
        finally:
            self.in_flight.remove(call.kind)

    def _pause(self, seconds: float) -> None:
        if self._stopping.wait(seconds):
            raise _Stopped


def _is_under_way(case: dict[str, Any]) -> bool:
    """The API shows a request that waits for an owner or a payment as in review."""
    waits_for_others = case["status"] == "in_review" and (case["consultations"] or case["charges"])
    return case["status"] == "evaluating" or bool(waits_for_others)
