import errno
import logging
import math
import os
import signal
import socket
from argparse import ArgumentParser
from contextlib import nullcontext, suppress
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand
from django.db import connection

from analysis import InputError
from travessia.embedded import embedded_worker

_EVERY_ADDRESS = {"0.0.0.0", "::", ""}


class Command(BaseCommand):
    help = "Serve the pages and the API, with a worker for background jobs. Ctrl+C stops both."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000; 0 takes a free one")
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: 127.0.0.1)")
        parser.add_argument("--threads", type=int, default=16, metavar="N", help="requests at once (default: 16)")
        parser.add_argument("--no-worker", action="store_true", help="where `travessia worker` runs separately")

    def handle(self, *args: Any, host: str, port: int, threads: int, no_worker: bool, **options: Any) -> None:
        from waitress import create_server

        from travessia.wsgi import application

        if not 1 <= threads <= 256:
            raise InputError("--threads must be between 1 and 256.")
        listener = listen(host, port)
        name = "localhost" if host in _EVERY_ADDRESS else f"[{host}]" if ":" in host else host
        url = f"http://{name}:{listener.getsockname()[1]}"
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, name]
        _keep_threads_free(threads)
        # Links in e-mails and QR codes, here and in the worker.
        settings.SITE_URL = os.environ.setdefault("TRAVESSIA_URL", url).rstrip("/")
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = create_server(application, sockets=[listener], threads=threads, **_server_options())
        _hold_the_embedded_database()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt), listener, nullcontext() if no_worker else embedded_worker():
            self.stdout.write(f"Travessia is at {url}/ (Ctrl+C stops it)")
            self.stdout.flush()
            server.run()


def _keep_threads_free(threads: int) -> None:
    """Costly calls run on at most half of them, and wait on at most three eighths."""
    limits = settings.COSTLY_CALLS
    limits["at_once"] = min(limits["at_once"], math.ceil(threads / 2))
    limits["seats"] = min(limits["seats"], 3 * threads // 8)


def _hold_the_embedded_database() -> None:
    """SQLite deletes its side files with the last connection. A full disk could not make them again, even to read."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM sqlite_master")


def _server_options() -> dict[str, Any]:
    # Waitress stores a whole body before Django sees it.
    largest_mb = max(settings.IMPORT_MAX_MB, settings.ATTACHMENT_MAX_MB) + 1
    options = {"ident": "Travessia", "max_request_body_size": largest_mb * 2**20}
    if settings.TRUSTED_PROXY:
        options |= {
            "trusted_proxy": settings.TRUSTED_PROXY,
            "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
        }
    return options


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError("The port must be between 0 and 65535, not {port}.", port=port)
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                "Port {port} is in use. Stop what uses it, or choose another with --port.", port=port
            ) from None
        raise InputError("Cannot listen on {host}, port {port}: {cause}", host=host, port=port, cause=error) from None
