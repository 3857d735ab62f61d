import os
import signal
import sys
import threading
import warnings
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand
from django.db import connections

from analysis import InputError
from inventory.allocator import keep_large_blocks_apart
from inventory.collector import collect_rarely
from travessia.operations.production import refuse_unsafe_start


class Command(BaseCommand):
    help = "Run a Celery worker: it evaluates requests, checks permits again, imports files and sends e-mail."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--concurrency", type=int, default=1, metavar="N", help="jobs at once (default: 1)")
        parser.add_argument("--embedded", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, concurrency: int, embedded: bool, **options: Any) -> None:
        from celery.exceptions import SecurityWarning

        from travessia.celery import app

        if not 1 <= concurrency <= 256:
            raise InputError("--concurrency must be between 1 and 256.")
        refuse_unsafe_start()
        if embedded:
            # It runs as whoever started `serve`, and reads only JSON.
            warnings.filterwarnings("ignore", category=SecurityWarning)
            threading.Thread(target=_follow_parent, daemon=True).start()
        connections.close_all()
        collect_rarely()
        keep_large_blocks_apart()
        pool = "solo" if concurrency == 1 else "prefork"
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.worker_main(["--quiet", "worker", f"--pool={pool}", f"--concurrency={concurrency}", *quiet])


def _follow_parent() -> None:
    """`serve` holds the other end of standard input, which closes even if it is killed."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
