from django.db import migrations

from inventory.database import on_postgis

# pg_trgm comes with PostgreSQL's contrib modules. Without it a search reads the whole table, and is only slower.
_TRIGRAMS = """
DO $$ BEGIN
    IF EXISTS (SELECT FROM pg_available_extensions WHERE name = 'pg_trgm') THEN
        CREATE EXTENSION IF NOT EXISTS pg_trgm;
        CREATE INDEX inventory_bridge_search ON inventory_bridge USING gin (search_text gin_trgm_ops);
    END IF;
EXCEPTION WHEN insufficient_privilege THEN NULL;
END $$
"""


class Migration(migrations.Migration):
    dependencies = [("inventory", "0003_imports")]

    operations = [
        on_postgis(_TRIGRAMS, "DROP INDEX IF EXISTS inventory_bridge_search"),
        on_postgis(
            "CREATE INDEX inventory_bridge_by_name ON inventory_bridge (NULLIF(name, ''), id)",
            "DROP INDEX inventory_bridge_by_name",
        ),
        # Counting what the list's filters pick then reads this small index and not the table.
        on_postgis(
            "CREATE INDEX inventory_bridge_filters ON inventory_bridge (condition, system, design_class, completeness)",
            "DROP INDEX inventory_bridge_filters",
        ),
    ]
