"""Restoring a backup into an empty installation: its schema, its rows and the later migrations, in one transaction."""

import json
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.core.management.sql import emit_post_migrate_signal
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from filelock import FileLock

from analysis import InputError
from inventory.database import is_postgis, refresh_statistics
from travessia import environment
from travessia.operations.backups import archive, tables
from travessia.operations.backups.writing import applied_migrations
from travessia.operations.storage import make_durable

# What an installation writes by merely starting, or being visited. Release 0.1.0 kept its jobs in `permits_job`.
_SCRATCH = ("auth_permission", "axes_", "django_", "inventory_revision", "jobs_job", "permits_job")


def restore(path: Path) -> archive.Manifest:
    with (
        archive.opened(path) as (bundle, manifest),
        FileLock(settings.TRAVESSIA_HOME / "migrate.lock"),
        _undone_on_failure() as added,
        # SQLite changes a schema only with foreign keys off, and cannot turn them off within a transaction.
        connection.constraint_checks_disabled(),
        transaction.atomic(),
    ):
        loader = MigrationLoader(connection)
        if not manifest.migrations or not all(key in loader.graph.nodes for key in manifest.migrations):
            raise InputError("The backup comes from a newer release. Install that release first.")
        stored = tables.models_at(loader, manifest.migrations)
        _make_room(loader, manifest.migrations, stored)
        _load(bundle, manifest, stored)
        # Migrations and checks must encrypt and decrypt under the key that later processes will have.
        if archive.SECRET_KEY in bundle.namelist() and not environment.secret("TRAVESSIA_SECRET_KEY"):
            settings.SECRET_KEY = bundle.read(archive.SECRET_KEY).decode(errors="replace").strip()
        _migrate(loader.graph.leaf_nodes())
        for name in manifest.files:
            _extract(bundle, archive.file_member(name), Path(settings.MEDIA_ROOT, name), added)
        # Last, since it replaces the key that this empty installation made for itself.
        if archive.SECRET_KEY in bundle.namelist():
            _extract(bundle, archive.SECRET_KEY, settings.TRAVESSIA_HOME / archive.SECRET_KEY, [])
    return manifest


@contextmanager
def _undone_on_failure() -> Iterator[list[Path]]:
    """Files come before the commit, so a kill leaves at worst some that no row names, and a second try works."""
    added: list[Path] = []
    try:
        yield added
    except BaseException:
        for path in added:
            path.unlink(missing_ok=True)
        raise


def _make_room(loader: MigrationLoader, wanted: list[archive.Migration], stored: dict[str, tables.Model]) -> None:
    applied = applied_migrations(loader)
    present = stored if applied == sorted(wanted) else tables.models_at(loader, applied)
    quoted = [connection.ops.quote_name(name) for name in present]
    with connection.cursor() as cursor:
        if quoted and is_postgis():
            cursor.execute(f"LOCK TABLE {', '.join(quoted)}")
        if used := [name for name, m in present.items() if not name.startswith(_SCRATCH) and m._base_manager.exists()]:
            raise InputError(
                "This installation holds data ({table}), which is never replaced. Use a new data folder or database.",
                table=min(used),
            )
        if present is not stored:
            for name in (*quoted, "django_migrations"):
                cursor.execute(f"DROP TABLE IF EXISTS {name}{' CASCADE' if is_postgis() else ''}")
            _migrate(wanted)
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), list(stored), reset_sequences=True))


def _migrate(targets: list[archive.Migration]) -> None:
    """Forwards only."""
    executor = MigrationExecutor(connection, _settle)
    graph, applied = executor.loader.graph, executor.loader.applied_migrations
    owed = dict.fromkeys(key for target in targets for key in graph.forwards_plan(target) if key not in applied)
    if plan := [(graph.nodes[key], False) for key in owed]:
        state = executor.migrate(targets, plan)
        state.clear_delayed_apps_cache()
        emit_post_migrate_signal(0, False, connection.alias, apps=state.apps, plan=plan)
        _settle()


def _settle(*_: Any) -> None:
    """PostgreSQL alters no table that has checks still pending in the transaction."""
    if is_postgis():
        connection.check_constraints()


def _load(bundle: zipfile.ZipFile, manifest: archive.Manifest, stored: dict[str, tables.Model]) -> None:
    columns = {(name, column) for name, table in manifest.tables.items() for column in table.columns}
    if odd := columns ^ {(name, column) for name, model in stored.items() for column in tables.fields_of(model)}:
        raise InputError("The backup's tables do not match its migrations: {where}", where=".".join(min(odd)))
    name = ""
    try:
        for name, table in manifest.tables.items():
            with bundle.open(archive.table_member(name)) as member:
                tables.write_rows(stored[name], table.columns, _rows(member, name, table))
            tables.resume_ids(stored[name], table.last_id)
        name = "*"
        connection.check_constraints()
    except (DataError, IntegrityError, ValidationError, UnicodeError, json.JSONDecodeError) as error:
        raise InputError(
            "The database refuses a row of {table}, so nothing was restored: {cause}", table=name, cause=error
        ) from None
    refresh_statistics(*stored.values())


def _rows(member: Any, name: str, table: archive.Table) -> Iterator[list[Any]]:
    count = 0
    for count, row in enumerate(map(json.loads, member), 1):
        if not isinstance(row, list) or len(row) != len(table.columns):
            raise archive.damaged(f"{name}:{count}")
        yield row
    if count != table.rows:
        raise archive.damaged(f"{name}, {count}/{table.rows}")


def _extract(bundle: zipfile.ZipFile, member: str, target: Path, added: list[Path]) -> None:
    draft = target.with_name(f"{target.name}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.touch(mode=0o600)
        with bundle.open(member) as source, draft.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        if not target.exists():
            added.append(target)
        draft.replace(target)
        make_durable(target)
    except OSError as error:
        raise InputError("A file cannot be written, so nothing was restored: {cause}", cause=error) from None
    finally:
        with suppress(OSError):
            draft.unlink()
