"""Queries that are built once. Django takes longer to write a small query than the database takes to answer it."""

from collections.abc import Callable
from functools import cache
from inspect import signature
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Expression, Field, Model, QuerySet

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
    def statement(_vendor: str) -> tuple[type[_Row], str, tuple[Any, ...]]:
        rows = build(*map(_Slot, range(len(signature(build).parameters))))
        return rows.model, *rows.query.sql_with_params()

    def run(*arguments: str | int | None) -> list[_Row]:
        model, sql, params = statement(connection.vendor)
        filled = [arguments[param.position] if isinstance(param, _Slot) else param for param in params]
        return list(model._default_manager.raw(sql, filled))

    return run
