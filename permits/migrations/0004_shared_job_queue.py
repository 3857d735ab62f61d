from django.db import migrations

COLUMNS = "kind, target, data, created_at, due_at, attempts, done, total, error"


class Migration(migrations.Migration):
    """The office's jobs move, in their order, to the queue that every app shares."""

    dependencies = [("permits", "0003_quicker_compression"), ("jobs", "0001_initial")]

    operations = [
        migrations.RunSQL(
            f"INSERT INTO jobs_job ({COLUMNS}) SELECT {COLUMNS} FROM permits_job ORDER BY id",
            migrations.RunSQL.noop,
        ),
        migrations.DeleteModel("Job"),
    ]
