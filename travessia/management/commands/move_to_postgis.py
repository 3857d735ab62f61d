from typing import Any

from travessia.operations.backups.command import ProvingCommand
from travessia.operations.backups.moving import move_to_postgis


class Command(ProvingCommand):
    help = "Move the embedded database, whole, to the empty PostGIS database of DATABASE_URL, then check its records."

    def handle(self, *args: Any, no_replay: bool, **options: Any) -> None:
        manifest = move_to_postgis()
        self.stdout.write(f"Moved. Rows: {manifest.rows}. The embedded database is kept, and is now read-only.")
        self.prove(no_replay=no_replay)
