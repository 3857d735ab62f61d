"""Bridges with data from their drawings, on the synthetic region's road EX-210."""

import json
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext

from inventory.history import EXAMPLE_NOTE, Author
from inventory.models import Bridge
from inventory.services import create_bridge
from travessia.demo.commands import command_line

ROAD = "EX-210"
# A file of fixtures/capacity/, its km, and the traffic category of a copy that differs in that alone.
PLACES = (("carrapato", 13, 1), ("carrapato", 14, 2), ("composite", 20, None), ("piers", 26, None), ("skew", 59, None))
# In the language of the rest of the region.
NAMES = {"composite": "Ponte mista de 40 m", "piers": "Ponte de quatro pilares", "skew": "Ponte esconsa"}
SANTOS_FACTORS = ("--set", "capacity.dead_factor=1.4", "--set", "capacity.live_factor=1.4")
CARRAPATOS = f"{ROAD}:11.5-14.5"


def load() -> list[str]:
    for name, km, category in PLACES:
        values = json.loads((settings.FIXTURES_DIR / "capacity" / f"{name}.json").read_text(encoding="utf-8"))
        values["name"] = NAMES.get(name, values["name"])
        # A grade counts in full only while it is recent.
        values["inspected_on"] = (timezone.localdate() - timedelta(days=90)).isoformat()
        if category:
            values |= {"code": f"CARRAPATO-{category}", "name": f"Carrapato, cat. {category}"}
            values["details"]["traffic_category"] = category
        if not Bridge.objects.filter(code=values["code"]).exists():
            values |= {"road": ROAD, "km": km, "notes": f"{values['notes']} Its place here is synthetic."}
            create_bridge(values=values, author=Author.command(EXAMPLE_NOTE))
    return [
        gettext("Carrapato three times: on the comparison alone, and with its reinforcement in categories 1 and 2:"),
        "    " + command_line("check", "--vehicle", "rt-74-25", "--route", CARRAPATOS),
        f"  {gettext('The same with the vehicle and load factors of the study by Santos')}",
        "    " + command_line("check", "--vehicle", "rt-74-20", "--route", CARRAPATOS, *SANTOS_FACTORS),
        f"  {gettext('Steel, piers and a grillage: the bridges COMPOSITE-RATED, FOUR-PIERS and SKEW-GRILLAGE')}",
    ]
