"""Break each part of a working installation in turn, then show that nothing was lost, doubled or half done."""

import argparse
import signal
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from itertools import cycle
from typing import Any

from benchmarks.operations.carriers import Traffic, application
from benchmarks.operations.grid import Grid
from benchmarks.operations.installation import Installation, installed, session
from benchmarks.operations.ledger import discrepancies
from benchmarks.operations.servers import until

GRID = Grid(96)
# Just over two of the importer's batches, so that it can be caught with one of them written.
IMPORT_ROWS = 4001
PDF = b"%PDF-1.4\nSynthetic"
_KEPT = ("permits_permitrequest", "permits_permit", "permits_attachment", "accounts_auditentry", "inventory_bridge")
_KEPT += ("permits_consultation", "permits_slip", "permits_charge", "permits_payment")
# Each round interrupts the next of these: a kind of call with the table that it writes, and a worker's table.
_CALLS = (("payment", "permits_payment"), ("consent", "permits_consultation"), ("request", "permits_permitrequest"))
_WORKERS_TABLES = ("permits_permit", "permits_charge", "permits_consultation")


class Experiment:
    def __init__(self, site: Installation, carriers: int) -> None:
        self.site, self.faults = site, list[str]()
        self.tokens = site.populate(GRID.bridges, carriers, "--plain", "--owners-and-fees")
        self.traffic = Traffic(GRID, requests=float("inf"), poll_s=0.3)
        self._calls, self._workers_tables = cycle(_CALLS), cycle(_WORKERS_TABLES)

    def steps(self) -> list[Callable[[], None]]:
        on_servers = [self.kill_a_worker, self.flush_redis, self.restart_redis, self.restart_postgresql]
        anywhere = [self.fail_the_mail, self.fail_the_storage, self.kill_the_web_process, self.kill_an_import]
        return [*anywhere, *(on_servers if self.site.database_url else ())]

    def run(self, rounds: int) -> Iterator[tuple[str, float]]:
        """Yields each fault, and the seconds from its end until every request of that moment had its answer."""
        self.site.start_all()
        with self.traffic.flowing(self.site, self.tokens):
            self._recover()
            for step in self.steps() * rounds:
                step()
                yield step.__name__.replace("_", " "), self._recover()
                self.site.wait_until_ready()
            self.traffic.most = 0
            self._until(lambda: self.traffic.ended and not self.site.count("jobs_job"), "the last job")
        self.faults += discrepancies(self.site, self.traffic)
        undecided = "permits_permitrequest WHERE status NOT IN ('issued', 'denied', 'draft')"
        self._expect(not self.site.count(undecided), "A request is stuck, or was referred.")
        self._expect(bool(self.traffic.consents and self.traffic.transfers), "No consent or no payment was tried.")
        self.site.close()

    def _recover(self) -> float:
        started, traffic = time.monotonic(), self.traffic
        owed = set(traffic.accepted.copy())
        self._until(lambda: owed < set(traffic.answered.copy()), "the answers that were owed, and a new one")
        return time.monotonic() - started

    def _until(self, condition: Callable[[], Any], what: str, every_s: float = 0.1) -> Any:
        return until(lambda: self.site.check_alive() or condition(), what, every_s=every_s)

    def _expect(self, holds: bool, otherwise: str) -> None:
        if not holds:
            self.faults.append(otherwise)

    def _stop_in_mid_write(self, *names: str, table: str = "", call: str = "") -> str:
        """Freeze them again and again, until one is found within a transaction that writes. It stays frozen.

        It may have to be a write to `table`, while a kind of `call` is in flight.
        """

        def caught() -> str | None:
            if call and call not in self.traffic.in_flight:
                return None
            for name in names:
                self.site.signal(name, signal.SIGSTOP)
                time.sleep(0.005)
                if self.site.is_writing(name, table):
                    return name
                self.site.signal(name, signal.SIGCONT)
            return None

        return self._until(caught, "a write to interrupt", 0.02)

    def _workers(self) -> list[str]:
        return [name for name in self.site.processes if name.startswith("worker")] or ["web-1"]

    def _restart(self, name: str) -> None:
        self.site.kill(name)
        self.site.start(name)

    def _post(self, token: str, path: str, **content: Any) -> Any:
        with session(token) as api:
            return api.post(f"{self.site.url()}/api/v1/{path}", timeout=240, **content)

    def kill_a_worker(self) -> None:
        self._restart(self._stop_in_mid_write(*self._workers(), table=next(self._workers_tables)))

    def kill_the_web_process(self) -> None:
        """In the embedded mode its worker dies with it."""
        call, table = next(self._calls)
        self._restart(self._stop_in_mid_write("web-1", table=table, call=call))

    def flush_redis(self) -> None:
        for _ in range(50):
            self.site.redis.flush()
            time.sleep(0.01)

    def restart_redis(self) -> None:
        """Every carrier ends up waiting on a message that was never sent."""
        self.site.redis.crash()
        waiting = "(SELECT DISTINCT target FROM jobs_job WHERE kind = 'evaluate') AS owed"
        carriers = len(self.tokens["carriers"])
        self._until(lambda: self.site.count(waiting) == carriers, "requests to be accepted without Redis")
        self.site.redis.start()
        self._until(lambda: self.site.redis.listeners() >= len(self._workers()), "every worker to listen again", 0.02)

    def restart_postgresql(self) -> None:
        writer = self._stop_in_mid_write(*self._workers(), "web-1")
        self.site.postgres.crash()
        self.site.signal(writer, signal.SIGCONT)
        self._until(lambda: self.site.health() == 503, "/healthz to report the outage")
        time.sleep(0.5)
        self.site.postgres.start()

    def fail_the_mail(self) -> None:
        self.site.mailbox.refusing = True
        self._until(lambda: self.site.count("jobs_job WHERE kind = 'mail' AND error != ''"), "an e-mail to fail")
        self._recover()
        self.site.mailbox.refusing = False

    def fail_the_storage(self) -> None:
        """A plain file takes the folder's place, which stops even root."""
        site, carrier, folder = self.site, self.tokens["carriers"][0], self.site.home / "files"
        draft = self._post(carrier, "requests/", json=application(GRID, 0) | {"cargo": "Papers"}).json()["id"]
        document, before = {"file": ("study.pdf", PDF)}, site.count("inventory_importjob")
        folder.mkdir(exist_ok=True)
        aside = folder.rename(site.home / "aside")
        folder.touch()
        for answer in (self._post(carrier, f"requests/{draft}/attach/", files=document), self._upload("TZ-999", 1)):
            self._expect("could not be stored" in answer.text, f"A failed upload was answered with {answer.text[:200]}")
        folder.unlink()
        aside.rename(folder)
        attached = f"permits_attachment WHERE request_id = {draft}"
        self._expect((site.count(attached), site.count("inventory_importjob")) == (0, before), "A row has no file.")
        self._post(carrier, f"requests/{draft}/attach/", files=document)
        self._expect(site.count(attached) == 1, "An upload failed after the storage had come back.")

    def _upload(self, road: str, rows: int) -> Any:
        lines = ["code,road,km", *(f"{road}-{row},{road},{row / 5}" for row in range(rows))]
        upload = {"file": ("bridges.csv", "\n".join(lines))}
        return self._post(self.tokens["analyst"], "imports/", data={"contents": "bridges"}, files=upload)

    def kill_an_import(self) -> None:
        """Nobody opens its page afterwards, so the workers must take it up again by themselves."""
        site, road = self.site, f"TZ-{self.site.count('inventory_importjob') + 1:03}"
        pk = self._upload(road, IMPORT_ROWS).json()["id"]
        job, bridges = f"inventory_importjob WHERE id = {pk}", f"inventory_bridge WHERE road = '{road}'"
        self._until(lambda: site.count(f"{job} AND status = 'previewed'"), "the preview")
        progress = site.home / "files" / (site.rows(f"SELECT file FROM {job}")[0][0] + ".progress")
        self._post(self.tokens["analyst"], f"imports/{pk}/apply/").raise_for_status()
        # Writing starts at 60 %.
        self._until(lambda: progress.exists() and int(progress.read_text() or 0) > 60, "the first batch", 0.005)
        victims = self._workers()
        for name in victims:
            site.kill(name)
        left = site.count(bridges), site.count(f"{job} AND status = 'applied'")
        self._expect(left in {(0, 0), (IMPORT_ROWS, 1)}, f"A killed import left {left[0]} of {IMPORT_ROWS} rows.")
        for name in victims:
            site.start(name)
        self._until(lambda: site.count(f"{job} AND status != 'applying'"), "the import to be taken up again")
        self._expect(site.count(bridges) == IMPORT_ROWS, "An import that was taken up again is not whole.")

    def prove(self) -> None:
        """Check the hash chain and replay every decision; from PostGIS, after going to SQLite and moving back."""
        site = self.site
        if not site.database_url:
            site.run("verify-audit")
            site.run("replay", "--all")
            return
        site.run("backup", backup := site.home.parent / "backup.zip")
        embedded = Installation(site.home.parent / "restored")
        embedded.run("restore", backup, "--no-replay")
        with closing(Installation(embedded.home, DATABASE_URL=site.postgres.create("moved"))) as moved:
            moved.run("move-to-postgis")
        with suppress(sqlite3.IntegrityError):
            embedded.rows("DELETE FROM permits_permitplate")
            self.faults.append("The embedded database still takes writes after the move.")
        for table in _KEPT:
            every = f"SELECT * FROM {table} ORDER BY id"
            self._expect(moved.rows(every) == site.rows(every), f"The rows of {table} changed on the way.")
        kept = [(moved.home / "files" / name).read_bytes() for (name,) in moved.rows(f"SELECT file FROM {_KEPT[2]}")]
        self._expect(set(kept) == {PDF}, "An attachment changed on the way.")


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--embedded", action="store_true", help="SQLite and the worker that `serve` starts")
    parser.add_argument("--rounds", type=int, default=5, metavar="N", help="times that each fault comes (default: 5)")
    parser.add_argument("--carriers", type=int, default=8, metavar="N", help="default: 8")
    parser.add_argument("--lease-s", default="2", metavar="S", help="TRAVESSIA_JOB_LEASE_S (default: 2)")
    options = parser.parse_args(arguments)
    with installed(embedded=options.embedded, TRAVESSIA_JOB_LEASE_S=options.lease_s) as site:
        experiment = Experiment(site, options.carriers)
        try:
            for fault, seconds in experiment.run(options.rounds):
                print(f"{fault:<24}all answered {seconds:.1f} s later", flush=True)
        except TimeoutError:
            print(*[line for line in site.logged() if line["level"] != "info"][-10:], sep="\n", file=sys.stderr)
            raise
        experiment.prove()
        traffic, mail = experiment.traffic, site.mailbox.ids
        print(f"Accepted: {len(traffic.accepted)}. Decisions: {site.count('permits_decisionrecord')}.")
        print(f"Consents: {len(traffic.consents)}. Payments: {site.count('permits_payment')}. Each was sent twice.")
        print(f"Permits: {site.count('permits_permit')}. E-mails sent twice: {len(mail) - len(set(mail))}.")
        print(f"Calls that failed and were sent again: {traffic.failure_counts()}.")
    print(*(experiment.faults or ["Nothing was lost, doubled or half done."]), sep="\n")
    return bool(experiment.faults)


if __name__ == "__main__":
    sys.exit(main())
