"""The embedded database once its data has moved: it can be read and backed up, and refuses every write."""

from django.db.backends.base.base import BaseDatabaseWrapper

from analysis import InputError


def refuse_if_moved(database: BaseDatabaseWrapper) -> None:
    if database.vendor == "sqlite":
        with database.cursor() as cursor:
            cursor.execute("SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND name GLOB 'moved_*'")
            if cursor.fetchone():
                raise InputError("This installation has moved to PostGIS. Set DATABASE_URL to that database.")


def freeze(source: BaseDatabaseWrapper, tables: list[str]) -> None:
    """A server that was left running must not issue a number that PostGIS will issue too."""
    with source.cursor() as cursor:
        for table, write in ((table, write) for table in tables for write in ("insert", "update", "delete")):
            cursor.execute(
                f"CREATE TRIGGER moved_{table}_{write} BEFORE {write} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'This installation has moved to PostGIS.'); END"
            )
