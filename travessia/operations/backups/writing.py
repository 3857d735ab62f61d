"""Making a backup, while the office goes on working."""

import json
import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections, models, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.crypto import salted_hmac

from analysis import InputError
from permits.engine import engine_version
from travessia.operations.backups import archive, tables
from travessia.operations.storage import make_durable


def secret_mark(secret: str) -> str:
    return salted_hmac("backup", "", secret, algorithm="sha256").hexdigest()[:16]


def applied_migrations(loader: MigrationLoader) -> list[archive.Migration]:
    ours = {app for app, _ in loader.disk_migrations}
    if any(key[0] in ours and key not in loader.disk_migrations for key in loader.applied_migrations):
        raise InputError("The database comes from a newer release. Install that release first.")
    return sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)


def back_up(path: Path, *, using: str = DEFAULT_DB_ALIAS, with_files: bool = True) -> archive.Manifest:
    """The file appears only once it is whole and has been read back. Only its owner may read it."""
    if path.resolve().is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise InputError("A backup cannot be kept in the folder of uploaded files.")
    try:
        if path.exists():
            raise InputError("{path} exists already. A backup never replaces a file.", path=path)
        with tempfile.TemporaryDirectory(prefix=".travessia-backup-", dir=path.parent) as folder:
            draft = Path(folder) / "partial"
            draft.touch(mode=0o600)
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as bundle:
                manifest = _fill(bundle, using, with_files)
            with zipfile.ZipFile(draft) as bundle:
                if member := bundle.testzip():
                    raise OSError(f"{member} does not read back as it was written")
            make_durable(draft)
            draft.rename(path)
        make_durable(path)
    except OSError as error:
        raise InputError("No backup was written to {path}: {cause}", path=path, cause=error) from None
    return manifest


@contextmanager
def _one_moment(using: str) -> Iterator[None]:
    """A transaction that sees a single state of the database, and makes no writer wait."""
    database: Any = connections[using]
    if database.in_atomic_block:
        yield
    elif database.vendor == "postgresql":
        with transaction.atomic(using), database.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        database.ensure_connection()
        mode, database.transaction_mode = database.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic(using):
                yield
        finally:
            database.transaction_mode = mode


def _fill(bundle: zipfile.ZipFile, using: str, with_files: bool) -> archive.Manifest:
    with _one_moment(using):
        started, loader = timezone.now(), MigrationLoader(connections[using])
        if not (migrations := applied_migrations(loader)):
            raise InputError("The database holds no installation. Check TRAVESSIA_HOME and DATABASE_URL.")
        stored = tables.models_at(loader, migrations)
        written = {name: _write_table(bundle, model, using) for name, model in sorted(stored.items())}
        named = {name for model in stored.values() for name in _named_files(model, using)} if with_files else set()
    # After the rows: a file is stored before any row names it.
    files = list(_write_files(bundle)) if with_files else []
    key = settings.TRAVESSIA_HOME / archive.SECRET_KEY
    if with_files and key.exists() and key.read_text().strip() == settings.SECRET_KEY:
        bundle.write(key, archive.SECRET_KEY)
    manifest = archive.Manifest(
        format="travessia-backup-1",
        release=engine_version(),
        created_at=started,
        migrations=migrations,
        tables=written,
        files=files,
        missing_files=sorted(named.difference(files)),
        secret_mark=secret_mark(settings.SECRET_KEY),
    )
    bundle.writestr(archive.MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _write_table(bundle: zipfile.ZipFile, model: tables.Model, using: str) -> archive.Table:
    count = 0
    with bundle.open(archive.table_member(model._meta.db_table), "w", force_zip64=True) as member:
        for row in tables.read_rows(model, using):
            member.write(json.dumps(row, separators=(",", ":")).encode() + b"\n")
            count += 1
    last_id = tables.last_id(model, connections[using])
    return archive.Table(columns=list(tables.fields_of(model)), rows=count, last_id=last_id)


def _named_files(model: tables.Model, using: str) -> Iterator[str]:
    for field in tables.fields_of(model).values():
        if isinstance(field, models.FileField):
            yield from filter(None, model._base_manager.using(using).values_list(field.attname, flat=True))


def _write_files(bundle: zipfile.ZipFile) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            raise error

    root = Path(settings.MEDIA_ROOT)
    for folder, _, names in os.walk(root, onerror=refuse, followlinks=True):
        for path in sorted(Path(folder, name) for name in names):
            name = path.relative_to(root).as_posix()
            try:
                bundle.write(path, archive.file_member(name), compresslevel=1)
            except FileNotFoundError:
                continue
            yield name
