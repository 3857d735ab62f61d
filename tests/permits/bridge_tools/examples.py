import json
from datetime import date

from django.conf import settings

from inventory.history import Author
from inventory.selectors import bridge_document
from inventory.services import create_bridge


def example(name, without=(), **changes):
    values = json.loads((settings.FIXTURES_DIR / "capacity" / f"{name}.json").read_text(encoding="utf-8"))
    values["details"] = {kind: value for kind, value in values["details"].items() if kind not in without}
    return values | {"inspected_on": date.today().isoformat()} | changes


def recorded(name, without=(), **changes):
    return create_bridge(values=example(name, without, road="EX-001", km=1, **changes), author=Author.command())


def stored(bridge):
    return bridge_document(bridge).get("details", {})
