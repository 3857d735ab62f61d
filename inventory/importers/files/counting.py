"""Refusing a file with too many rows from one quick pass, before it is held in memory.

The readers still count what they read: these counts may fall short, as in an unusual encoding.
"""

import json
import re
from contextlib import suppress
from pathlib import Path

from django.conf import settings

from inventory.importers.files.table import TITLE_ROWS, check_shape

_FILLED = re.compile(r"[0-9A-Za-z]")
_NEXT_ITEM = re.compile(r"\s*[\[,]\s*")


def check_marks(path: Path, mark: bytes) -> None:
    """For formats in which `mark` stands once in each row."""
    count, tail = 0, b""
    with path.open("rb") as stream:
        while chunk := stream.read(2**20):
            count += (tail + chunk).count(mark)
            check_shape(count, 0)
            tail = chunk[1 - len(mark) :]


def check_lines(path: Path) -> None:
    """A line that begins inside quotation marks continues the row before it."""
    count = quotes = 0
    most = settings.IMPORT_MAX_ROWS + TITLE_ROWS + 1
    with path.open(encoding="latin-1") as lines:
        for line in lines:
            if not quotes % 2 and _FILLED.search(line) and (count := count + 1) > most:
                check_shape(count, 0)
            quotes += line.count('"')


def check_items(text: str) -> None:
    """Of a JSON list, one item at a time."""
    if text.count(",") < settings.IMPORT_MAX_ROWS:
        return
    count, end, decoder = 0, 0, json.JSONDecoder()
    most = settings.IMPORT_MAX_ROWS
    with suppress(ValueError, RecursionError):
        while count <= most and (gap := _NEXT_ITEM.match(text, end)):
            count, end = count + 1, decoder.raw_decode(text, gap.end())[1]
    check_shape(count, 0)
