"""Record this release in tests/operations/releases/: its stored database and its public interface.

Run it as `python -m scripts.record_release`. Earlier releases' files stay, and CI holds every later one to them.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import django

from permits.engine.version import RELEASE

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ROOT / "tests" / "operations" / "releases"


def _isolate(home: str) -> None:
    for name in [name for name in os.environ if name.startswith(("TRAVESSIA_", "DATABASE_URL", "CELERY_"))]:
        del os.environ[name]
    # A key from the environment stays out of the backup, and LOGNAME is the author in the cadastre's history.
    os.environ.update(TRAVESSIA_HOME=home, TRAVESSIA_SECRET_KEY="synthetic", LOGNAME="travessia")
    os.environ["DJANGO_SETTINGS_MODULE"] = "travessia.settings"
    django.setup()


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    database = RELEASES / f"{RELEASE}.zip"
    interface = RELEASES / f"{RELEASE}.txt"
    python_names = RELEASES / f"python-{RELEASE}.txt"
    if any(path.exists() for path in (database, interface, python_names)):
        sys.exit(f"{RELEASE} is on record, and its files are never rewritten. Raise it in permits/engine/version.py.")

    with tempfile.TemporaryDirectory() as home:
        _isolate(home)
        from django.core.management import call_command

        from scripts.public_interface import facts, python_pins
        from scripts.release_records import models_without_rows, write_records
        from travessia.operations.backups.writing import back_up

        call_command("migrate", verbosity=0, skip_checks=True)
        write_records()
        if empty := models_without_rows():
            sys.exit(f"Nothing was recorded. Add rows in scripts/release_records.py for: {', '.join(empty)}.")
        backup = Path(home, "release.zip")
        back_up(backup)
        # All three are made before any is written, since a release that is half on record cannot be recorded again.
        contents = {database: backup.read_bytes(), interface: _lines(facts()), python_names: _lines(python_pins())}
    for path, content in contents.items():
        path.write_bytes(content)
    print(f"Recorded {RELEASE} in {RELEASES.relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
