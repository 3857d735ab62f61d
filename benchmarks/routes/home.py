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


def _scratch() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="travessia-benchmark-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def open_home(home: Path | None = None) -> None:
    """On SQLite, and in a scratch folder unless one is named."""
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(TRAVESSIA_HOME=str(home or _scratch()), DJANGO_SETTINGS_MODULE="travessia.settings")
    django.setup()
    _run("migrate")


def open_copy(home: Path | None) -> None:
    """Of that data folder, or an empty one."""
    open_home(shutil.copytree(home, _scratch(), dirs_exist_ok=True) if home and home.exists() else None)


def load(options: argparse.Namespace, *, edits: bool = False) -> None:
    """A benchmark that edits the cadastre works on a copy."""
    if edits:
        open_copy(options.home)
    else:
        open_home(options.home)
    from inventory.models import Bridge

    if not Bridge.objects.exists():
        _run("import_roads", options.roads)
        _run("import_bridges", options.bridges, surveyed="DER")


def _run(*arguments: object, **options: object) -> None:
    from django.core.management import call_command

    call_command(*map(str, arguments), stdout=io.StringIO(), **options)
