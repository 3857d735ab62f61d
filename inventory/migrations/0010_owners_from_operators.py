"""Roads imported before owners were kept take theirs from their operator. Importing the file again names them fully."""

from collections import defaultdict
from typing import Any

from django.db import migrations

from inventory.text import fold


def name_owners(apps: Any, schema_editor: Any) -> None:
    Owner = apps.get_model("inventory", "Owner")
    RoadSegment = apps.get_model("inventory", "RoadSegment")
    owners: dict[str, Any] = {}
    length_km: dict[str, float] = defaultdict(float)
    places = defaultdict(set)
    segments = RoadSegment.objects.exclude(operator__in=["", "OpenStreetMap"])
    for operator, town, km_start, km_end in segments.values_list("operator", "municipality", "km_start", "km_end"):
        name, kind, sort = operator, "authority", fold(operator)
        if "concess" in sort:
            kind = "concessionaire"
        elif "prefeitura" in sort or "munic" in sort:
            kind = "municipality"
            if town and sort in {"prefeitura", "municipal", "municipio", "municipality"}:
                name = f"Prefeitura de {town}"
        owner = owners.setdefault(fold(name), Owner(name=name, kind=kind))
        length_km[owner.name] += km_end - km_start
        places[owner.name, operator].add(town)

    if authorities := [owner for owner in owners.values() if owner.kind == "authority"]:
        max(authorities, key=lambda owner: length_km[owner.name]).kind = "agency"
    Owner.objects.bulk_create(owners.values())
    for (name, operator), towns in places.items():
        segments.filter(operator=operator, municipality__in=towns).update(owner=name)


class Migration(migrations.Migration):
    dependencies = [("inventory", "0009_owners")]

    operations = [migrations.RunPython(name_owners, migrations.RunPython.noop)]
