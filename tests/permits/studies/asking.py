"""Studies and checks as their commands give them."""

import json
from io import StringIO

from django.core.management import call_command

from inventory.importers.files.table import Table
from inventory.importers.network import import_towns
from inventory.services import create_bridge, update_bridge
from tests.permits.office import DECK, SYSTEM, _point, bridge


def printed(*arguments):
    call_command(*map(str, arguments), stdout=(out := StringIO()), stderr=StringIO())
    return out.getvalue()


def answer(*arguments):
    return json.loads(printed(*arguments, "--json"))


def by_code(result):
    return {row["code"]: row for row in result["bridges"]}


def add(code, km, road="TS-001", **values):
    return create_bridge(values={"code": code, "road": road, "km": km, **DECK, **values}, author=SYSTEM)


def change(code, **changes):
    update_bridge(bridge(code), changes=changes, author=SYSTEM)


def name_towns(**east_km):
    """On TS-001, each at its km."""
    rows = [dict(zip(("longitude", "latitude"), _point(km), strict=True), name=name) for name, km in east_km.items()]
    import_towns(Table.of(rows), author=SYSTEM)
