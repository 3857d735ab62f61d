from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.utils import timezone

from travessia.operations.backups.writing import back_up


class Command(BaseCommand):
    help = "Write the database, the uploaded files and the secret key to one file. The office may keep working."
    # It must neither create a database nor upgrade the one that it is to protect.
    needs_database = False
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a new file, or a folder in which to name one by the time")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        path = Path(file).expanduser()
        if path.is_dir():
            path /= f"travessia-{timezone.now():%Y%m%dT%H%M%SZ}.zip"
        manifest = back_up(path)
        self.stdout.write(f"Wrote {path}. Rows: {manifest.rows}. Files: {len(manifest.files)}.")
        for name in manifest.missing_files:
            self.stderr.write(f"A record names a file that is not on the disk: {name}")
