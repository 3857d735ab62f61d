"""A migration operation that makes the database itself refuse to change a table's rows."""

from typing import Any

from django.db import migrations

_REFUSAL = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS
$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$
"""


def append_only(table: str) -> migrations.RunPython:
    """SQLite drops a table's triggers when a migration rebuilds it: such a migration must end with this again."""

    def install(apps: Any, editor: Any) -> None:
        remove(apps, editor)
        if editor.connection.vendor == "postgresql":
            editor.execute(_REFUSAL)
            when, action = "UPDATE OR DELETE", "EXECUTE FUNCTION refuse_change()"
        else:
            # SQLite has no TRUNCATE, so `flush` needs DELETE. The hash chain shows a missing row.
            when, action = "UPDATE", f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        editor.execute(f"CREATE TRIGGER {table}_append_only BEFORE {when} ON {table} FOR EACH ROW {action}")

    def remove(apps: Any, editor: Any) -> None:
        where = f" ON {table}" if editor.connection.vendor == "postgresql" else ""
        editor.execute(f"DROP TRIGGER IF EXISTS {table}_append_only{where}")

    return migrations.RunPython(install, remove)
