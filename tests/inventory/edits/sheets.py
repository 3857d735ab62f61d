"""Exported tables, edited as a person would and imported again."""

import csv
import io

from inventory.exporters.bridges import export_bridges
from inventory.importers.bridges import import_bridges
from inventory.importers.cells import Options
from inventory.importers.files.delimited import read_delimited
from inventory.models import Bridge
from inventory.services import Author

IMPORTER = Author(None, "import", "sheet.csv")


def exported(*, stamped=True, for_staff=True):
    """The rows by code. Release 0.1.0 wrote no stamp."""
    export_bridges(stream := io.BytesIO(), "csv", Bridge.objects.all(), for_staff=for_staff)
    rows = {row["code"]: row for row in csv.DictReader(io.StringIO(stream.getvalue().decode(), newline=""))}
    for row in () if stamped else rows.values():
        del row["record_version"]
    return rows


def as_csv(rows):
    writer = csv.DictWriter(text := io.StringIO(), list(next(iter(rows.values()))))
    writer.writeheader()
    writer.writerows(rows.values())
    return text.getvalue()


def imported(rows, *, author=IMPORTER, dry_run=False):
    text = rows if isinstance(rows, str) else as_csv(rows)
    return import_bridges(read_delimited(text), Options(dry_run=dry_run), author=author)
