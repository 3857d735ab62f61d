from django.db import migrations

from inventory.database import on_postgis

# Compressing an evaluation is much of what it costs to store. A server without LZ4 keeps its own method.
LZ4 = """
DO $$ BEGIN
    EXECUTE 'ALTER TABLE permits_evaluation ALTER inputs_json SET COMPRESSION lz4, ALTER result_json SET COMPRESSION lz4';
EXCEPTION WHEN feature_not_supported THEN NULL;
END $$
"""


class Migration(migrations.Migration):
    dependencies = [("permits", "0002_studies")]

    operations = [on_postgis(LZ4)]
