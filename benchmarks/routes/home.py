"""A data folder for a benchmark, loaded with an agency's files."""

import argparse
import atexit
import io
import os
import shutil
import tempfile
from pathlib import Path

import django


def options_for(description: str | None, trips: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("roads", type=Path, help="DER-SP's road file")
    parser.add_argument("bridges", type=Path, help="DER-SP's bridge file")
    parser.add_argument("--trips", type=int, default=trips)
    parser.add_argument("--home", type=Path, help="keep the imported data here, for the next run")
    return parser.parse_args()


def open_home(home: Path | None = None) -> None:
    """Never the user's own data: a scratch folder on SQLite."""
    if home is None:
        home = Path(tempfile.mkdtemp(prefix="travessia-benchmark-"))
        atexit.register(shutil.rmtree, home, ignore_errors=True)
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(TRAVESSIA_HOME=str(home), DJANGO_SETTINGS_MODULE="travessia.settings")
    django.setup()
    _run("migrate")


def load(options: argparse.Namespace) -> None:
    open_home(options.home)
    from inventory.models import Bridge

    if not Bridge.objects.exists():
        _run("import_roads", options.roads)
        _run("import_bridges", options.bridges, surveyed="DER")


def _run(*arguments: object, **options: object) -> None:
    from django.core.management import call_command

    call_command(*map(str, arguments), stdout=io.StringIO(), **options)
