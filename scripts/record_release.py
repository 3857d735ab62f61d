"""Record this release in tests/operations/releases/: its stored database and its public interface.

Run it as `python -m scripts.record_release`. Earlier releases' files stay, and CI holds every later one to them.
"""

import argparse
import os
import sys
import tempfile
import tomllib
from pathlib import Path

import django

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ROOT / "tests" / "operations" / "releases"


def _isolate(home: str) -> None:
    for name in [name for name in os.environ if name.startswith(("TRAVESSIA_", "DATABASE_URL", "CELERY_"))]:
        del os.environ[name]
    # A key from the environment stays out of the backup, and LOGNAME is the author in the cadastre's history.
    os.environ.update(TRAVESSIA_HOME=home, TRAVESSIA_SECRET_KEY="synthetic", LOGNAME="travessia")
    os.environ["DJANGO_SETTINGS_MODULE"] = "travessia.settings"
    django.setup()


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    database = RELEASES / f"{version}.zip"
    interface = RELEASES / f"{version}.txt"
    python_names = RELEASES / f"python-{version}.txt"
    if any(path.exists() for path in (database, interface, python_names)):
        sys.exit(f"{version} is on record, and its files are never rewritten. Raise the version in pyproject.toml.")

    with tempfile.TemporaryDirectory() as home:
        _isolate(home)
        from django.core.management import call_command

        from scripts.public_interface import facts, python_pins
        from scripts.release_records import write_records
        from travessia.operations.backups.writing import back_up

        call_command("migrate", verbosity=0, skip_checks=True)
        write_records()
        backup = Path(home, "release.zip")
        back_up(backup)
        database.write_bytes(backup.read_bytes())
        interface.write_text("".join(f"{fact}\n" for fact in facts()), "utf-8")
        python_names.write_text("".join(f"{pin}\n" for pin in python_pins()), "utf-8")
    print(f"Recorded {version} in {RELEASES.relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
