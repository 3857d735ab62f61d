from django.core.management.base import CommandParser

from inventory.importers.bridges import import_bridges
from inventory.importers.command import ImportCommand


class Command(ImportCommand):
    help = "Add or update bridges from an agency's table or map layer."
    kind = "bridges"
    importer = import_bridges

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--surveyed", metavar="all|OPERATOR", help="declare that the file lists every structure on these roads"
        )
