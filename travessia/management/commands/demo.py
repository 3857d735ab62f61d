import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand
from django.db import connections
from django.utils.module_loading import import_string
from django.utils.translation import gettext

from inventory.history import is_example
from travessia.demo.region import holds_real_data, load_region
from travessia.demo.trips import describe_trips

# What would tie the demo to a real installation's database, queue, mail or address.
_OWN_SETTINGS = (
    "DATABASE_URL",
    "CELERY_BROKER_URL",
    "TRAVESSIA_SMTP_",
    "TRAVESSIA_URL",
    "TRAVESSIA_SIGN",
    "TRAVESSIA_SECRET_KEY",
    "TRAVESSIA_PRODUCTION",
    "TRAVESSIA_HOSTS",
)


class Command(BaseCommand):
    help = "Load a synthetic region and serve it. Beside a real inventory, it takes a folder of its own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000; 0 takes a free one")
        parser.add_argument("--no-serve", action="store_true", help="load the data and stop")

    def handle(self, *args: Any, port: int, no_serve: bool, **options: Any) -> None:
        if settings.PRODUCTION or holds_real_data():
            self._start_apart(["--port", str(port), *(["--no-serve"] if no_serve else [])])
        if not is_example():
            self.stdout.write(gettext("Loading the example data. The first time, this takes about a minute."))
            self.stdout.flush()
        load_region()
        self.stdout.write(
            gettext("The example data is synthetic. It is kept in {folder}.").format(folder=settings.TRAVESSIA_HOME)
        )
        sections = [describe_trips(), *(import_string(loader)() for loader in settings.DEMO_LOADERS)]
        for lines in filter(None, sections):
            self.stdout.write("\n" + "\n".join(lines))
        self.stdout.write("")
        if not no_serve:
            call_command("serve", port=port)

    def _start_apart(self, arguments: list[str]) -> None:
        """Settings are read once, so another data folder needs another process."""
        self.stdout.write(gettext("This installation holds real data, which the demo leaves alone."))
        self.stdout.flush()
        connections.close_all()
        environment = {name: value for name, value in os.environ.items() if not name.startswith(_OWN_SETTINGS)}
        environment["TRAVESSIA_HOME"] = str(settings.TRAVESSIA_HOME / "demo")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
        os.execve(sys.executable, [sys.executable, "-P", "-m", "travessia", "demo", *arguments], environment)
