"""Queries that are built once. Django takes longer to write a small query than the database takes to answer it."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from inspect import signature
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, Model, QuerySet
from django.db.models.query import get_related_populators

_Row = TypeVar("_Row", bound=Model)


class _Slot(Expression):
    def __init__(self, position: int) -> None:
        super().__init__(output_field=Field())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


def compiled(build: Callable[..., QuerySet[_Row]]) -> Callable[..., list[_Row]]:
    """For the few queries that nearly every call repeats. Arguments are text or whole numbers, used only in filters."""

    @cache
    def statement(_vendor: str) -> _Statement:
        return _Statement(build(*map(_Slot, range(len(signature(build).parameters)))))

    def run(*arguments: str | int | None) -> list[_Row]:
        database = connections[DEFAULT_DB_ALIAS]
        return statement(database.vendor).run(database, arguments)

    return run


class _Statement:
    """What Django's own `ModelIterable` works out anew for each query."""

    def __init__(self, rows: QuerySet[Any]) -> None:
        compiler: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.model, (self.sql, self.params) = rows.model, compiler.as_sql()
        columns, own = [column for column, *_ in compiler.select], compiler.klass_info["select_fields"]
        self.own, self.names = slice(own[0], own[-1] + 1), [columns[index].target.attname for index in own]
        self.annotations = compiler.annotation_col_map
        self.converters = compiler.get_converters(columns)
        self.related = get_related_populators(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)  # type: ignore[call-arg]

    def run(self, database: Any, arguments: Sequence[Any]) -> list[Any]:
        params = [arguments[param.position] if isinstance(param, _Slot) else param for param in self.params]
        with database.cursor() as cursor:
            cursor.execute(self.sql, params)
            return [self._record(database, list(row)) for row in cursor.fetchall()]

    def _record(self, database: Any, row: list[Any]) -> Model:
        for index, (converters, column) in self.converters.items():
            for convert in converters:
                row[index] = convert(row[index], column, database)
        record = self.model.from_db(DEFAULT_DB_ALIAS, self.names, row[self.own])
        for populator in self.related:
            populator.populate(row, record)
        for name, index in self.annotations.items():
            setattr(record, name, row[index])
        return record


def insert(*rows: Model, unless_taken: bool = False) -> bool:
    """Save new rows of one table, without `save` and its signals. Only a lone row is told its new id.

    With `unless_taken`, a row that breaks a unique constraint is left out, and the answer is False.
    """
    database = connections[DEFAULT_DB_ALIAS]
    fields, sql = _insertion(type(rows[0]), len(rows), unless_taken)
    with database.cursor() as cursor:
        cursor.execute(sql, [f.get_db_prep_save(f.pre_save(row, True), database) for row in rows for f in fields])
        ids = cursor.fetchall()
    if len(rows) == len(ids) == 1:
        (rows[0].pk,), rows[0]._state.adding, rows[0]._state.db = ids[0], False, DEFAULT_DB_ALIAS
    return len(ids) == len(rows)


def update(row: Model, *names: str) -> None:
    """As `save(update_fields=names)`, without its signals."""
    database = connections[DEFAULT_DB_ALIAS]
    fields, sql = _updating(type(row), names)
    with database.cursor() as cursor:
        cursor.execute(sql, [*(f.get_db_prep_save(f.pre_save(row, False), database) for f in fields), row.pk])


@lru_cache(maxsize=512)
def _insertion(model: Any, count: int, unless_taken: bool) -> tuple[list[Any], str]:
    meta = model._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    columns, values = ", ".join(f'"{f.column}"' for f in fields), [f"({', '.join(['%s'] * len(fields))})"] * count
    rest = "ON CONFLICT DO NOTHING " * unless_taken + f'RETURNING "{meta.pk.column}"'
    return fields, f'INSERT INTO "{meta.db_table}" ({columns}) VALUES {", ".join(values)} {rest}'


@cache
def _updating(model: Any, names: tuple[str, ...]) -> tuple[list[Any], str]:
    meta = model._meta
    fields = [meta.get_field(name) for name in names]
    assignments = ", ".join(f'"{field.column}" = %s' for field in fields)
    return fields, f'UPDATE "{meta.db_table}" SET {assignments} WHERE "{meta.pk.column}" = %s'
