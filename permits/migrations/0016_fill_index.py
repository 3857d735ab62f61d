import json
from typing import Any

from django.db import migrations

from accounts.digests import canonical, digest_of_text
from inventory.addresses import without_state


def fill_index(apps: Any, schema_editor: Any) -> None:
    """From the latest check of each live permit and waiting request. One left out is looked at after every change."""
    permits = apps.get_model("permits", "Permit").objects.filter(state__in=["valid", "suspended"])
    requests = apps.get_model("permits", "PermitRequest").objects.exclude(evaluation=None)
    waiting = requests.filter(status__in=["evaluating", "in_review", "awaiting_answer", "awaiting_payment"])
    entries = apps.get_model("permits", "IndexEntry").objects
    for checks in (
        permits.values_list("request_id", "last_check__inputs_json"),
        waiting.values_list("pk", "evaluation__inputs_json"),
    ):
        for request_id, inputs_json in checks.iterator(chunk_size=100):
            inputs = json.loads(inputs_json)
            if "area" not in inputs:
                entries.create(request_id=request_id, footprint=_footprint_of(apps, inputs["scan"]))


def _footprint_of(apps: Any, scan: dict[str, Any]) -> Any:
    legs = {(without_state(leg["road"]), *sorted((leg["km_from"], leg["km_to"]))) for leg in scan["legs"]}
    stretches = sorted(legs)
    records = [crossing["bridge"] for crossing in scan["crossings"] if isinstance(crossing.get("bridge"), dict)]
    bridge_ids = sorted({record["id"] for record in records})
    digest = digest_of_text(canonical([False, stretches, bridge_ids]))
    footprint, is_new = apps.get_model("permits", "Footprint").objects.get_or_create(digest=digest)
    if is_new:
        stretch = apps.get_model("permits", "FootprintStretch")
        stretch.objects.bulk_create(
            stretch(footprint=footprint, road=road, low_km=low_km, high_km=high_km)
            for road, low_km, high_km in stretches
        )
        bridge = apps.get_model("permits", "FootprintBridge")
        bridge.objects.bulk_create(bridge(footprint=footprint, bridge_id=pk) for pk in bridge_ids)
    return footprint


class Migration(migrations.Migration):
    dependencies = [("permits", "0015_index_by_place")]

    operations = [migrations.RunPython(fill_index, migrations.RunPython.noop)]
