"""A bridge whose units differ in class showed none. It now shows its weakest."""

from collections import defaultdict
from typing import Any

from django.db import migrations

from analysis.codes import DESIGN_CLASSES, lightest_class


def show_weakest(apps: Any, schema_editor: Any) -> None:
    alias = schema_editor.connection.alias
    units = apps.get_model("inventory", "StructuralUnit").objects.using(alias).filter(bridge__design_class="")
    classes = defaultdict(set)
    for pk, design_class in units.values_list("bridge_id", "design_class").iterator():
        classes[pk].add(design_class)
    for pk, names in classes.items():
        if names <= set(DESIGN_CLASSES):
            bridges = apps.get_model("inventory", "Bridge").objects.using(alias)
            bridges.filter(pk=pk).update(design_class=lightest_class(names))


class Migration(migrations.Migration):
    dependencies = [("inventory", "0014_truck_routes")]
    operations = [migrations.RunPython(show_weakest, migrations.RunPython.noop)]
