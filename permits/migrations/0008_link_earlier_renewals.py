from datetime import timedelta
from typing import Any

from django.db import migrations
from django.db.models import F


def link_renewals(apps: Any, schema_editor: Any) -> None:
    """Release 0.1.0 kept a renewal as a plain copy: the same tractor, from the day after its source's permit ends."""
    Permit = apps.get_model("permits", "Permit")
    PermitRequest = apps.get_model("permits", "PermitRequest")
    copies = PermitRequest.objects.filter(replaces=None, renews=None, starts_on__gt=F("copied_from__starts_on"))
    for copy in copies.select_related("copied_from"):
        eve = copy.starts_on - timedelta(days=1)
        permit = Permit.objects.filter(request=copy.copied_from, valid_until=eve).order_by("pk").last()
        if permit and copy.units[:1] == copy.copied_from.units[:1]:
            PermitRequest.objects.filter(pk=copy.pk).update(renews=permit)


class Migration(migrations.Migration):
    dependencies = [("permits", "0007_renewals_and_later_amendments")]

    operations = [migrations.RunPython(link_renewals, migrations.RunPython.noop)]
