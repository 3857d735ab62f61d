from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("permits", "0004_shared_job_queue")]

    operations = [migrations.RenameField("permit", "basis", "route_digest")]
