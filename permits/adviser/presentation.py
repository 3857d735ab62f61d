"""Advice as a file."""

import csv
import io
import json

from permits.adviser.services.advising import Counsel

CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "json": "application/json"}
_COLUMNS = ("kind", "decision", "gross_t", "length_m", "axle", "load_t", "new_load_t", "spacing_m", "new_spacing_m")


def advice_file(counsel: Counsel, kind: str) -> bytes:
    """The table has a row for each axle of each piece of advice."""
    if kind == "json":
        return json.dumps(counsel.as_dict(), indent=2).encode()
    stream = io.StringIO()
    writer = csv.DictWriter(stream, _COLUMNS, extrasaction="ignore")
    writer.writeheader()
    for advice in counsel.advice:
        writer.writerows(advice.as_dict() | axle for axle in advice.axles)
    return stream.getvalue().encode()
