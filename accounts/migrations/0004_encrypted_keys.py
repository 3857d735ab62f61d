from typing import Any

from django.db import migrations, models

from accounts.second_factor.keys import encrypt


def encrypt_keys(apps: Any, schema_editor: Any) -> None:
    """Recovery codes were salted with the plain key, so their owners must ask for new ones."""
    factors = apps.get_model("accounts", "SecondFactor").objects.using(schema_editor.connection.alias)
    for pk, key in list(factors.values_list("pk", "encrypted_key")):
        factors.filter(pk=pk).update(encrypted_key=encrypt(key), recovery_digests=[])


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_second_factor")]

    operations = [
        migrations.RenameField("secondfactor", "secret", "encrypted_key"),
        migrations.AlterField("secondfactor", "encrypted_key", models.CharField(max_length=255)),
        migrations.AddField("secondfactor", "recovery_salt", models.CharField(default="", max_length=32)),
        migrations.RunPython(encrypt_keys),
    ]
