"""Moving the embedded database to PostGIS: a backup and a restore, during which nobody can write."""

import tempfile
from pathlib import Path

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.utils import ConnectionHandler

from analysis import InputError
from inventory.database import is_postgis
from travessia.environment import embedded_database
from travessia.operations.backups.archive import Manifest
from travessia.operations.backups.freezing import freeze, refuse_if_moved
from travessia.operations.backups.restoring import restore
from travessia.operations.backups.writing import back_up

_ALIAS = "embedded"


def move_to_postgis() -> Manifest:
    """Files and the secret key stay where they are, in the data folder."""
    if not is_postgis():
        raise InputError("Set DATABASE_URL to the empty PostGIS database that is to receive the data.")
    described = ConnectionHandler({DEFAULT_DB_ALIAS: embedded_database(settings.TRAVESSIA_HOME)}).settings
    if not (path := described[DEFAULT_DB_ALIAS]["NAME"]).exists():
        raise InputError("There is no embedded database at {path}. Check TRAVESSIA_HOME.", path=path)
    source = connections[_ALIAS] = DatabaseWrapper(described[DEFAULT_DB_ALIAS], _ALIAS)
    try:
        # On SQLite a transaction holds the only write lock.
        with transaction.atomic(_ALIAS), tempfile.TemporaryDirectory(dir=settings.TRAVESSIA_HOME) as folder:
            refuse_if_moved(source)
            written = back_up(copy := Path(folder, "move.zip"), using=_ALIAS, with_files=False)
            freeze(source, list(written.tables))
            return restore(copy)
    finally:
        source.close()
        del connections[_ALIAS]
