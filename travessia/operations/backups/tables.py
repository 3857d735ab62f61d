"""Any model's rows as plain JSON values that mean the same on both databases, and its sequence."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any

from django.db import connection, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.models.functions import Cast

from inventory.database import GeometryField, insert_values
from travessia.operations.backups.archive import Migration

Model = type[models.Model]
# Copied as text: it is faster, and keeps JSON's null apart from SQL's.
_AS_TEXT = (models.JSONField, GeometryField)
_PLAIN = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.BooleanField)


def models_at(loader: MigrationLoader, migrations: Iterable[Migration]) -> dict[str, Model]:
    """By table, as those migrations left them. So a backup depends on no model's present code."""
    apps = loader.graph.make_state(nodes=list(migrations), real_apps=loader.unmigrated_apps).apps
    found = apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}


def fields_of(model: Model) -> dict[str, models.Field]:
    return {str(field.column): field for field in model._meta.local_concrete_fields if not field.generated}


def _converted(rows: Iterable[Any], fields: list[models.Field], convert: Callable[..., Any]) -> Iterator[list[Any]]:
    kinds = [field.target_field if isinstance(field, models.ForeignKey) else field for field in fields]
    others = [
        (index, partial(convert, kind))
        for index, kind in enumerate(kinds)
        if not (isinstance(kind, _AS_TEXT) or (isinstance(kind, _PLAIN) and not hasattr(kind, "from_db_value")))
    ]
    for row in map(list, rows):
        for index, change in others:
            if row[index] is not None:
                row[index] = change(row[index])
        yield row


def read_rows(model: Model, using: str) -> Iterator[list[Any]]:
    def as_text(field: Any, value: Any) -> str:
        return field.value_to_string(SimpleNamespace(**{field.attname: value}))

    fields = list(fields_of(model).values())
    columns = [Cast(f.attname, models.TextField()) if isinstance(f, _AS_TEXT) else f.attname for f in fields]
    rows = model._base_manager.using(using).order_by("pk").values_list(*columns)
    return _converted(rows.iterator(200), fields, as_text)


def write_rows(model: Model, columns: list[str], rows: Iterable[list[Any]]) -> None:
    fields = [fields_of(model)[column] for column in columns]
    insert_values(model, fields, _converted(rows, fields, lambda f, v: f.get_db_prep_save(f.to_python(v), connection)))


def last_id(model: Model, database: BaseDatabaseWrapper) -> int:
    if not isinstance(key := model._meta.pk, models.AutoField):
        return 0
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            sequence = [model._meta.db_table, key.column]
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)", sequence)
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        return cursor.fetchone()[0] or 0


def resume_ids(model: Model, last: int) -> None:
    """A deleted row's id must not be given out again: the audit trail and the cadastre's history still name it."""
    if not isinstance(key := model._meta.pk, models.AutoField):
        return
    table, highest = model._meta.db_table, model._base_manager.aggregate(id=models.Max("pk"))["id"] or 0
    if last := max(last, highest):
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, key.column, last])
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
