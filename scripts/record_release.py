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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unreleased", action="store_true", help="this version is not out yet, so it may lose names")
    parser.add_argument("--interface-only", action="store_true", help="leave the stored database as it is")
    options = parser.parse_args()
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    database, interface = RELEASES / f"{version}.zip", RELEASES / f"{version}.txt"
    if database.exists() and not (options.unreleased or options.interface_only):
        sys.exit(f"{version} is on record. Raise the version, or pass --unreleased or --interface-only.")
    with tempfile.TemporaryDirectory() as home:
        _isolate(home)
        from django.core.management import call_command

        from scripts.public_interface import facts, losses
        from scripts.release_records import write_records
        from travessia.operations.backups.writing import back_up

        call_command("migrate", verbosity=0, skip_checks=True)
        now = facts()
        for loss in (lost := losses(interface.read_text("utf-8").splitlines(), now) if interface.exists() else []):
            print(loss)
        if lost and not options.unreleased:
            sys.exit("Nothing was recorded, because outside programs may rely on these.")
        RELEASES.mkdir(exist_ok=True)
        if not options.interface_only:
            write_records()
            back_up(fresh := Path(home, "release.zip"))
            database.write_bytes(fresh.read_bytes())
        interface.write_text("".join(f"{fact}\n" for fact in now), "utf-8")
    print(f"Recorded {version} in {RELEASES.relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
