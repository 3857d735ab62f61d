"""PostgreSQL, Redis and a mail server that belong to one experiment, which may therefore kill them."""

import os
import re
import shutil
import signal
import socket
import socketserver
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psycopg
import redis

HOST = "127.0.0.1"
PATIENCE_S = 240


def until(condition: Callable[[], Any], what: str, *, every_s: float = 0.05, within_s: float = PATIENCE_S) -> Any:
    deadline = time.monotonic() + within_s
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {within_s:g} s for {what}.")
        time.sleep(every_s)
    return found


def free_port() -> int:
    with socket.create_server((HOST, 0)) as taken:
        return taken.getsockname()[1]


def postgres_programs() -> Path | None:
    on_path = shutil.which("initdb")
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    return debian[-1].parent if debian else Path(on_path).resolve().parent if on_path else None


class _Server:
    process: subprocess.Popen[bytes]

    def __init__(self) -> None:
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="travessia-server-"))

    def _run(self, *command: object, **options: Any) -> subprocess.Popen[bytes]:
        with (self.folder / "log").open("ab") as log:
            return subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, cwd=self.folder, **options)

    def _wait_for(self, greet: Callable[[], object]) -> None:
        def answers() -> bool:
            if self.process.poll() is not None:
                raise RuntimeError((self.folder / "log").read_text())
            try:
                greet()
            except (psycopg.OperationalError, redis.ConnectionError):
                return False
            return True

        until(answers, f"{type(self).__name__} to start")

    def crash(self) -> None:
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        if hasattr(self, "process"):
            self.crash()
        shutil.rmtree(self.folder)


class Postgres(_Server):
    """With its default settings, so every commit waits for the disk."""

    def start(self) -> None:
        programs, data = postgres_programs(), self.folder / "data"
        if programs is None:
            raise RuntimeError("PostgreSQL and PostGIS are not installed.")
        # It refuses to run as root.
        owner = {"user": "postgres", "group": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}
        if not data.exists():
            if owner:
                shutil.chown(self.folder, "postgres")
            options = ["-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale", "C", "--no-sync"]
            self._run(programs / "initdb", "-D", data, *options, **owner).wait()
        self.process = self._run(programs / "postgres", "-D", data, "-h", HOST, "-p", self.port, "-k", "", **owner)
        self._wait_for(lambda: psycopg.connect(self.url("postgres")).close())

    def url(self, name: str) -> str:
        return f"postgres://postgres@{HOST}:{self.port}/{name}"

    def create(self, name: str) -> str:
        with psycopg.connect(self.url("postgres"), autocommit=True) as database:
            database.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def crash(self) -> None:
        """Its immediate mode: no checkpoint, and crash recovery at the next start."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()


class Redis(_Server):
    """It saves nothing, so a restart empties it."""

    @property
    def url(self) -> str:
        return f"redis://{HOST}:{self.port}/0"

    def start(self) -> None:
        self.process = self._run("redis-server", "--port", self.port, "--bind", HOST, "--save", "")
        self._wait_for(self.flush)

    def listeners(self) -> int:
        """The connections that last asked for a message. Busy workers are seldom all waiting at one moment."""
        with redis.Redis.from_url(self.url) as client:
            return sum(connection["cmd"] == "brpop" for connection in client.client_list())

    def flush(self) -> None:
        with redis.Redis.from_url(self.url) as client:
            client.flushall()


class Mailbox(socketserver.ThreadingTCPServer):
    """An SMTP server that keeps an id for each notice, alone or in a digest, or turns everyone away."""

    daemon_threads = True

    def __init__(self) -> None:
        super().__init__((HOST, 0), _Conversation)
        self.port = self.server_address[1]
        self.ids: list[bytes] = []
        self.refusing = False

    def start(self) -> None:
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, *_: object) -> None:
        """A sender that is killed hangs up."""


class _Conversation(socketserver.StreamRequestHandler):
    server: Mailbox

    def handle(self) -> None:
        if self.server.refusing:
            self.wfile.write(b"421 Out of order\r\n")
            return
        self.wfile.write(b"220 Ready\r\n")
        for line in self.rfile:
            verb = line[:4].upper()
            if verb == b"DATA":
                self.wfile.write(b"354 Go on\r\n")
                self._receive()
            self.wfile.write(b"221 Bye\r\n" if verb == b"QUIT" else b"250 OK\r\n")

    def _receive(self) -> None:
        message = b""
        for line in self.rfile:
            if line == b".\r\n":
                notices = re.search(rb"(?mi)^X-Travessia-Notices:\s*(\d+)", message)
                for message_id in re.findall(rb"(?mi)^Message-ID:\s*(\S+)", message):
                    self.server.ids += [b"%s%d" % (message_id, n) for n in range(int(notices[1]) if notices else 1)]
                return
            message += line
