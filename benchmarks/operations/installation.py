"""An installation in production mode, run through the `travessia` command as an operator would."""

import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
import psycopg
import requests

from benchmarks.operations.servers import HOST, Mailbox, Postgres, Redis, free_port, until

ROOT = Path(__file__).resolve().parents[2]
_FOREIGN = ("TRAVESSIA_", "DATABASE_URL", "CELERY_", "DJANGO_", "PG")


def headers_for(token: str) -> dict[str, str]:
    """They stand in for the proxy too."""
    return {"X-Forwarded-Proto": "https", "Accept-Language": "en", "Authorization": f"Bearer {token}"}


def session(token: str = "") -> requests.Session:
    opened = requests.Session()
    opened.trust_env = False
    opened.headers.update(headers_for(token))
    return opened


def peak_mb(process: psutil.Process) -> float:
    """The most that it has held in memory, shared libraries included. Only Linux tells this of a running process."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s+(\d+) kB", status)[0]) * 1024 / 1e6


class Installation:
    """Embedded, unless it is given a DATABASE_URL. Processes are named web-N and worker-N."""

    postgres: Postgres
    redis: Redis
    mailbox: Mailbox

    def __init__(self, home: Path, **settings: str) -> None:
        home.mkdir(exist_ok=True)
        self.home, self.database_url = home, settings.get("DATABASE_URL")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN)}
        self.environment |= {"TRAVESSIA_HOME": str(home), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        self.environment |= {"TRAVESSIA_URL": "https://localhost", "TRAVESSIA_TRUSTED_PROXY": HOST, **settings}
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.ports: dict[str, int] = {}
        self._log_starts: dict[str, int] = {}

    def run(self, *arguments: object, module: str = "travessia") -> str:
        command = [sys.executable, "-m", module, *map(str, arguments)]
        done = subprocess.run(command, env=self.environment, cwd=ROOT, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{command[2:]} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def populate(self, *arguments: object) -> dict[str, Any]:
        """Returns the API tokens."""
        return json.loads(self.run(*arguments, module="benchmarks.operations.populate"))

    def start(self, name: str) -> None:
        arguments = ["worker"]
        if name.startswith("web"):
            port = self.ports.setdefault(name, free_port())
            arguments = ["serve", "--port", str(port), *(["--no-worker"] if self.database_url else [])]
        with (self.home / f"{name}.log").open("ab") as log:
            self._log_starts[name] = log.tell()
            self.processes[name] = subprocess.Popen(
                [sys.executable, "-m", "travessia", *arguments],
                env=self.environment | {"PGAPPNAME": name},
                cwd=ROOT,
                stdout=subprocess.DEVNULL,
                stderr=log,
            )

    def start_all(self, *, webs: int = 1, workers: int = 2) -> None:
        for kind, count in (("web", webs), ("worker", workers if self.database_url else 0)):
            for number in range(1, count + 1):
                self.start(f"{kind}-{number}")
        self.wait_until_ready()

    def wait_until_ready(self) -> None:
        def is_ready(name: str) -> bool:
            self.check_alive()
            if name in self.ports and self.database_url:
                return self.health(name) == 200
            with (self.home / f"{name}.log").open("rb") as log:
                log.seek(self._log_starts[name])
                return b"The worker is ready." in log.read()

        until(lambda: all(map(is_ready, self.processes)), "the processes to start", every_s=0.2)

    def url(self, name: str = "web-1") -> str:
        return f"http://{HOST}:{self.ports[name]}"

    def health(self, name: str = "web-1") -> int | None:
        self.check_alive()
        with suppress(requests.RequestException), session() as monitor:
            return monitor.get(f"{self.url(name)}/healthz", timeout=30).status_code
        return None

    def check_alive(self) -> None:
        for name, process in self.processes.items():
            if process.poll() is not None:
                raise RuntimeError(f"{name} ended by itself:\n{(self.home / f'{name}.log').read_text()[-3000:]}")

    def family(self, name: str) -> list[psutil.Process]:
        """An embedded server comes with its worker."""
        parent = psutil.Process(self.processes[name].pid)
        return [parent, *parent.children(recursive=True)]

    def signal(self, name: str, number: int) -> None:
        for process in self.family(name):
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)

    def kill(self, name: str) -> None:
        if self.processes[name].poll() is None:
            self.signal(name, signal.SIGKILL)
        self.processes.pop(name).wait()

    def close(self) -> None:
        for name in list(self.processes):
            self.kill(name)

    def rows(self, sql: str) -> list[Any]:
        """Read past the product's own code."""
        with closing(psycopg.connect(self.database_url) if self.database_url else self._sqlite(60)) as database:
            return database.execute(sql).fetchall()

    def count(self, table_and_condition: str) -> int:
        return self.rows(f"SELECT count(*) FROM {table_and_condition}")[0][0]

    def _sqlite(self, timeout_s: float) -> sqlite3.Connection:
        return sqlite3.connect(self.home / "travessia.sqlite3", timeout=timeout_s, isolation_level=None)

    def is_writing(self, name: str, table: str = "") -> bool:
        """Whether this stopped process has a transaction open that writes. Only PostgreSQL tells to which table."""
        if self.database_url:
            open_one = "backend_xid IS NOT NULL AND state = 'idle in transaction'"
            if table:
                writers = f"SELECT pid FROM pg_locks WHERE relation = '{table}'::regclass AND mode = 'RowExclusiveLock'"
                open_one += f" AND pid IN ({writers})"
            return bool(self.count(f"pg_stat_activity WHERE application_name = '{name}' AND {open_one}"))
        with closing(self._sqlite(0)) as database, suppress(sqlite3.OperationalError):
            database.execute("BEGIN IMMEDIATE")
            return False
        return True

    def logged(self) -> list[dict[str, Any]]:
        lines = (line for log in self.home.glob("*.log") for line in log.read_text().splitlines())
        return [
            json.loads(line) if line.startswith("{") else {"level": "unstructured", "message": line} for line in lines
        ]


@contextmanager
def installed(*, embedded: bool, **settings: str) -> Iterator[Installation]:
    """With its servers started. All is removed afterwards."""
    with ExitStack() as stack:

        def started(server: Any) -> Any:
            stack.callback(server.close)
            server.start()
            return server

        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="travessia-experiment-")))
        servers = {"mailbox": started(Mailbox())}
        settings |= {"TRAVESSIA_SMTP_HOST": HOST, "TRAVESSIA_SMTP_STARTTLS": "false"}
        settings["TRAVESSIA_SMTP_PORT"] = str(servers["mailbox"].port)
        if not embedded:
            servers |= {"postgres": started(Postgres()), "redis": started(Redis())}
            settings["DATABASE_URL"] = servers["postgres"].create("travessia")
            settings["CELERY_BROKER_URL"] = servers["redis"].url
        site = stack.enter_context(closing(Installation(folder / "home", **settings)))
        vars(site).update(servers)
        yield site
