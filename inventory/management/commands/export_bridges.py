import shutil
import sys
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from analysis import InputError
from inventory.exporters import everything
from inventory.exporters.bridges import export_bridges
from inventory.models import Bridge


class Command(BaseCommand):
    help = "Write every bridge to a file that imports again without loss."
    requires_system_checks: Any = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file",
            metavar="FILE",
            help=".csv, .xlsx, .geojson or .gpkg; .zip for the whole cadastre; - writes CSV to standard output",
        )

    def handle(self, *_: Any, file: str, **__: Any) -> None:
        is_everything = Path(file).suffix.lower() == f".{everything.ENDING}"
        # Whole before it touches the target, so that a failure leaves an earlier export as it was.
        with TemporaryFile() as draft:
            if is_everything:
                everything.export_everything(draft)
            else:
                export_bridges(draft, "csv" if file == "-" else Path(file).suffix, Bridge.objects.all(), for_staff=True)
            draft.seek(0)
            if file == "-":
                shutil.copyfileobj(draft, sys.stdout.buffer)
                return
            try:
                with open(file, "wb") as target:
                    shutil.copyfileobj(draft, target)
            except OSError as error:
                raise InputError("{path} cannot be written: {cause}.", path=repr(file), cause=error.strerror) from None
