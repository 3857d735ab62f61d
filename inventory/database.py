"""The geometry column, its functions and bulk writes, which differ between SQLite and PostGIS."""

import json
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any

import shapely
from django.db import connection, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.migrations import RunPython
from django.dispatch import receiver
from shapely.geometry.base import BaseGeometry

SRID = 4326


def is_postgis() -> bool:
    return connection.vendor == "postgresql"


def to_ewkb(geometry: Any) -> Any:
    """Hex EWKB, of one geometry or of an array of them. Both databases read it and write it."""
    return shapely.to_wkb(shapely.set_srid(geometry, SRID), hex=True, include_srid=True, output_dimension=2)


class GeometryField(models.Field):
    """A Shapely geometry in longitude and latitude. Filter with `field__intersects=` or `field__in_box=`."""

    empty_strings_allowed = False

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return f"geometry(Geometry, {SRID})" if connection.vendor == "postgresql" else "text"

    def from_db_value(self, value: str | None, *_: object) -> BaseGeometry | None:
        return None if value is None else shapely.from_wkb(value)

    def to_python(self, value: Any) -> BaseGeometry | None:
        return shapely.from_wkb(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> str | None:
        return to_ewkb(value) if isinstance(value, BaseGeometry) else value

    def value_to_string(self, obj: models.Model) -> Any:
        return self.get_prep_value(self.value_from_object(obj))


@GeometryField.register_lookup
class Intersects(models.Lookup):
    lookup_name = "intersects"

    def as_sql(self, compiler: Any, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        column, column_params = self.process_lhs(compiler, connection)
        other, other_params = self.process_rhs(compiler, connection)
        cast = "::geometry" if connection.vendor == "postgresql" else ""
        return f"ST_Intersects({column}, {other}{cast})", (*column_params, *other_params)


@GeometryField.register_lookup
class InBox(Intersects):
    """Touches the box (west, south, east, north)."""

    lookup_name = "in_box"

    def get_prep_lookup(self) -> str:
        return to_ewkb(shapely.box(*self.rhs))


def _on_geometries(function: Callable[..., Any], result: type) -> Callable[..., Any]:
    return lambda *values: None if None in values else result(function(*map(shapely.from_wkb, values)))


@receiver(connection_created)
def _register_functions(connection: BaseDatabaseWrapper, **_: object) -> None:
    if connection.vendor == "sqlite":
        register = connection.connection.create_function
        register("ST_Intersects", 2, _on_geometries(shapely.intersects, bool), deterministic=True)
        register("ST_X", 1, _on_geometries(shapely.get_x, float), deterministic=True)
        register("ST_Y", 1, _on_geometries(shapely.get_y, float), deterministic=True)
    elif connection.vendor == "postgresql":
        # PostGIS declares its functions costly, so the planner would spend longer compiling a tile's query than
        # running it. The memory keeps the grouping of a whole country's bridges off the disk.
        connection.connection.execute("SET jit = off; SET work_mem = '32MB'")


def on_postgis(sql: str, reverse_sql: str = "") -> RunPython:
    """A migration step that SQLite goes without."""

    def step(statement: str) -> Callable[[Any, Any], None]:
        def run(_apps: Any, editor: Any) -> None:
            if statement and editor.connection.vendor == "postgresql":
                editor.execute(statement)

        return run

    return RunPython(step(sql), step(reverse_sql))


def spatial_index(table: str, column: str = "geometry") -> RunPython:
    name = f"{table}_{column}_gist"
    return on_postgis(f"CREATE INDEX {name} ON {table} USING gist ({column})", f"DROP INDEX {name}")


def insert_rows(model: type[models.Model], rows: Iterable[dict[str, Any]], *, with_ids: bool = False) -> None:
    """Insert rows, keyed by column, without building model instances. A missing column takes its default."""
    fields = [field for field in model._meta.concrete_fields if with_ids or not field.primary_key]
    insert_values(model, fields, _prepared(fields, rows))


def insert_numbered(model: type[models.Model], rows: Sequence[dict[str, Any]]) -> list[int]:
    """`insert_rows`, giving each row's new id. Nobody else may be inserting: call during the writer's turn."""
    if not rows:
        return []
    last = model._default_manager.aggregate(last=models.Max("pk"))["last"] or 0
    insert_rows(model, rows)
    return list(model._default_manager.filter(pk__gt=last).order_by("pk").values_list("pk", flat=True))


def insert_values(model: type[models.Model], fields: Sequence[models.Field], values: Iterable[Sequence[Any]]) -> None:
    """The fastest way in, for values that are already as the database takes them."""
    table = connection.ops.quote_name(model._meta.db_table)
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    with connection.cursor() as cursor:
        if is_postgis():
            with connection.wrap_database_errors, cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in values:
                    copy.write_row(row)
        else:
            statement = f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
            cursor.executemany(statement, values)  # type: ignore[arg-type]  # SQLite streams any iterable


def update_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    """Set the named columns of the rows with each `id`. A missing column takes its default."""
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    table = connection.ops.quote_name(model._meta.db_table)
    assignments = ", ".join(f"{connection.ops.quote_name(name)} = %s" for name in names)
    if values := _prepared([by_name[name] for name in (*names, "id")], rows):
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {table} SET {assignments} WHERE id = %s", values)


def _prepared(fields: Sequence[models.Field], rows: Iterable[dict[str, Any]]) -> list[list[Any]]:
    defaults = {field.attname: field.get_default() for field in fields}
    adapters = [(index, adapter) for index, field in enumerate(fields) if (adapter := _adapter(field))]
    in_order = itemgetter(*defaults)
    prepared = [list(in_order(defaults | row)) for row in rows]
    for row in prepared:
        for index, adapter in adapters:
            if row[index] is not None:
                row[index] = adapter(row[index])
    return prepared


def _adapter(field: models.Field) -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return json.dumps
    if isinstance(field, models.DateTimeField):
        return connection.ops.adapt_datetimefield_value
    return field.get_prep_value if isinstance(field, GeometryField) else None


def refresh_statistics(*changed: type[models.Model]) -> None:
    """After a large import PostgreSQL would plan for the old, small tables until autovacuum came round."""
    if is_postgis():
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(connection.ops.quote_name(m._meta.db_table) for m in changed)}")
