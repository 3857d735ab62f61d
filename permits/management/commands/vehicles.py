from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from permits.console.screen import Screen
from permits.engine.vehicles import catalogue, load_vehicle
from permits.wording.formatting import local_number


class Command(BaseCommand):
    help = "List the catalogue of vehicles, or print one as a vehicle file to start from."
    needs_database = False
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?", help="a name of the catalogue")

    def handle(self, *args: Any, name: str | None, **options: Any) -> None:
        screen = Screen(self.stdout)
        if name is not None:
            screen.json(load_vehicle(name).as_dict())
            return
        rows = [
            (key, vehicle.axles, local_number(vehicle.gross_t()), local_number(vehicle.length_m), vehicle.name)
            for key, vehicle in catalogue().items()
        ]
        screen.table((_("Name"), _("Axles"), "t", "m", _("Vehicle")), rows, numeric=(1, 2, 3))
