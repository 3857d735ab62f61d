from typing import Any

from django.db import migrations


def queue_waiting_imports(apps: Any, schema_editor: Any) -> None:
    """Until now an import that was waiting had only a message in the broker."""
    Job = apps.get_model("jobs", "Job")
    ImportJob = apps.get_model("inventory", "ImportJob")
    for upload in ImportJob.objects.filter(status__in=["previewing", "applying"]).order_by("queued_at"):
        Job.objects.create(kind="import", target=upload.pk, created_at=upload.queued_at)


class Migration(migrations.Migration):
    dependencies = [("inventory", "0005_completeness_label"), ("jobs", "0001_initial")]

    operations = [migrations.RunPython(queue_waiting_imports, migrations.RunPython.noop)]
