from inventory.importers.command import ImportCommand
from inventory.importers.roads import import_roads


class Command(ImportCommand):
    help = "Add or update roads from a line layer with road, km_start and km_end."
    kind = "roads"
    importer = import_roads
