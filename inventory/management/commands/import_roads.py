import json
from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext

from analysis import InputError
from inventory.choices import Source
from inventory.history import Author
from inventory.importers.command import ImportCommand
from inventory.importers.network import import_osm
from inventory.importers.osm import osm_format
from inventory.importers.roads import import_roads

_TABLE_OPTIONS = ("map", "mapping", "save_mapping", "layer", "crs", "rejected")


class Command(ImportCommand):
    help = "Add or update roads from a line layer with road, km_start and km_end, or from an OpenStreetMap extract."
    kind = "roads"
    importer = import_roads

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--surveyed", action="store_true", help="declare that an OpenStreetMap extract has every structure"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if osm_format(options["file"]):
            self._import_extract(options)
        elif options["surveyed"]:
            raise InputError("Here --surveyed is for OpenStreetMap extracts. Give it to import-bridges instead.")
        else:
            super().handle(*args, **options)

    def _import_extract(self, options: dict[str, Any]) -> None:
        if given := [name.replace("_", "-") for name in _TABLE_OPTIONS if options[name]]:
            raise InputError("--{option} does not apply to an OpenStreetMap extract.", option=given[0])
        author = Author(None, Source.IMPORT.value, options["file"].name)
        roads, structures = import_osm(
            options["file"], author=author, surveyed=options["surveyed"], dry_run=options["dry_run"]
        )
        counts = {name: getattr(structures, name) for name in ("created", "updated", "unchanged")}
        if options["json"]:
            self.stdout.write(json.dumps(roads.as_dict() | {"structures": counts}))
        else:
            self.show(roads, as_json=False)
            sentence = gettext("Structures: {created} created, {updated} updated, {unchanged} unchanged.")
            self.stdout.write(sentence.format(**counts))
