"""Loading the synthetic region of fixtures/region/."""

import csv
from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from accounts.models import User
from inventory.history import EXAMPLE_NOTE, Author, editing, is_example
from inventory.importers.bridges import import_bridges
from inventory.importers.cells import Options
from inventory.importers.files import read_table
from inventory.importers.roads import import_roads
from inventory.models import Bridge, Change, RoadSegment, Town
from inventory.revision import writers_turn
from inventory.services import save_inspection, save_restriction


def holds_real_data() -> bool:
    return not is_example() and any(model.objects.exists() for model in (Change, Bridge, RoadSegment, Town, User))


def load_region() -> None:
    """Whole or not at all, and only into an empty database."""
    folder, author = settings.FIXTURES_DIR / "region", Author.command(EXAMPLE_NOTE)
    with writers_turn():
        if Change.objects.exists():
            return
        import_roads(read_table(folder / "roads.geojson"), Options(), author=author)
        import_bridges(read_table(folder / "bridges.json"), Options(surveyed="DER"), author=author)
        _inspect_half_joints(author)
        limit = {"road": "EX-215", "km_from": 36, "km_to": 44, "max_gross_t": 45, "reason": "Travessia urbana"}
        save_restriction(values=limit, author=author)
        with editing(author, network=True), (folder / "towns.csv").open(encoding="utf-8") as stream:
            Town.objects.bulk_create(Town(**row) for row in csv.DictReader(stream))


def _inspect_half_joints(author: Author) -> None:
    """They need a recent grade, and the dates in the region's file grow old."""
    inspected_on = timezone.localdate() - timedelta(days=30)
    for bridge in Bridge.objects.filter(units__scheme="gerber", condition__gte=3).distinct():
        values = {"bridge": bridge, "inspected_on": inspected_on, "grade": bridge.condition}
        save_inspection(values=values, author=author)
