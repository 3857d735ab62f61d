from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from travessia.operations.backups.command import ProvingCommand
from travessia.operations.backups.restoring import restore
from travessia.operations.backups.writing import secret_mark


class Command(ProvingCommand):
    help = "Load a backup into an empty installation on either database, whole or not at all, then check its records."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="written by `travessia backup`, of this or any earlier release")
        super().add_arguments(parser)

    def handle(self, *args: Any, file: Path, no_replay: bool, **options: Any) -> None:
        manifest = restore(Path(file).expanduser())
        self.stdout.write(
            f"Restored the backup of {manifest.created_at:%Y-%m-%d %H:%M:%S} UTC. "
            f"Rows: {manifest.rows}. Files: {len(manifest.files)}."
        )
        for name in manifest.missing_files:
            self.stderr.write(f"This file was already missing when the backup was made: {name}")
        if secret_mark(settings.SECRET_KEY) != manifest.secret_mark:
            self.stderr.write("The backup was made under another secret key. Set TRAVESSIA_SECRET_KEY as it was there.")
        self.prove(no_replay=no_replay)
