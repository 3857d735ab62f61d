import os
import subprocess
import sys

from django.db import connection

from inventory.network.legs import route_text
from permits.routing.services.planner import plan_trip
from tests.permits.routing.ladder import DIRECT, NORTH, change, lay_ladder, trip

POST_THE_BRIDGE = """
import sys, django
from django.conf import settings
settings.DATABASES["default"]["NAME"] = sys.argv[1]
django.setup()
from inventory import models, services
bridge = models.Bridge.objects.get(code="DIRECT")
services.update_bridge(bridge, changes={"posted_limit_t": 44}, author=services.Author.command())
"""


def test_an_edit_by_another_process_is_seen_by_the_very_next_check(transactional_db):
    def route():
        return route_text(plan_trip(trip(), origin="Alfa", destination="Beta").legs)

    lay_ladder()
    assert route() == DIRECT
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "travessia.settings"}
    subprocess.run(
        [sys.executable, "-c", POST_THE_BRIDGE, str(connection.settings_dict["NAME"])], env=environment, check=True
    )
    assert route() == NORTH


def test_a_ruling_opens_a_bridge_to_the_very_next_route(office):
    change("WEAK", posted_limit_t=None, design_class=None)
    vehicle = trip(start=office.draft().starts_on)
    ends = {"origin": "TS-001:21", "destination": "TS-001:29"}
    before = plan_trip(vehicle, **ends).length_km
    office.rule("WEAK")
    assert (before, plan_trip(vehicle, **ends).length_km) == (16, 8)
