"""Text tables, in whatever encoding and with whatever separator they were saved."""

import codecs
import csv
import io
import re
from itertools import islice

from analysis import InputError
from inventory.importers.columns import recognised
from inventory.importers.files.table import TITLE_ROWS, Row, Table, check_shape, has_content, table_from_grid
from inventory.text import undefused

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_PORTUGUESE = "áàâãçéêíóôõúüÁÀÂÃÇÉÊÍÓÔÕÚºª°"
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY = re.compile(r"[\udc80-\udcff]")
_MAX_FIELD = 4_000_000


def decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and (start := data[:400]).count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else _from_code_page(data.removeprefix(codecs.BOM_UTF8))
    text = text.rstrip("\0\x1a") or text
    if _BINARY.search(text):
        raise InputError("The file is damaged, or is not of a kind that can be imported.")
    return text.replace("\ufeff", "")


def _from_code_page(data: bytes) -> str:
    """Windows's code page, unless another spells far better."""
    sample = data[:200_000].decode(errors="surrogateescape")
    stray = bytes(ord(char) - 0xDC00 for char in _STRAY.findall(sample))
    scores = {page: sum(map(stray.decode(page, "replace").count, _PORTUGUESE)) for page in _CODE_PAGES}
    return utf8_or(data, max(_CODE_PAGES, key=lambda page: scores[page] * (2 if page == "cp1252" else 1)))


def utf8_or(data: bytes, code_page: str = "cp1252") -> str:
    """Only what is not UTF-8 is read in the code page, since files get pasted together."""
    text = data.decode(errors="surrogateescape")
    return _STRAY.sub(lambda match: bytes([ord(match[0]) - 0xDC00]).decode(code_page, "replace"), text)


def read_delimited(text: str) -> Table:
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_FIELD))
    start = text[:100_000]
    quote = "'" if "STRUCTURE_NUMBER_008" in start and '"STRUCTURE_NUMBER_008' not in start else '"'
    separator = max(",;\t|", key=lambda separator: _fit(start, separator))
    lines = io.StringIO(text, newline="")
    if quote == "'":
        # The NBI quotes with apostrophes, and does not double those inside a name.
        rows: list[Row] = [
            (n, _nbi_cells(line, separator)) for n, line in enumerate(lines, 1) if _within(n) and line.strip()
        ]
        return table_from_grid(rows)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    return table_from_grid(_rows(reader, text, separator))


def _within(count: int, columns: int = 0) -> bool:
    check_shape(count, columns, spare_rows=TITLE_ROWS)
    return True


def _nbi_cells(line: str, separator: str) -> list[str]:
    """A spreadsheet that has saved the file again adds its own quotation marks."""
    mark = re.escape(separator)
    cell = rf"""(?:^|{mark})(?:'(.*?)'(?={mark}|$)|"((?:[^"]|"")*)"(?={mark}|$)|([^{mark}]*))"""
    found = re.findall(cell, line[:20_000].rstrip("\r\n"))
    return [by_nbi or by_spreadsheet.replace('""', '"') or plain for by_nbi, by_spreadsheet, plain in found]


def _rows(reader: "csv.Reader", text: str, separator: str) -> list[Row]:  # type: ignore[name-defined]
    rows: list[Row] = []
    number = line = 0
    lines: list[str] = []
    defused = "'" in text
    while True:
        number += 1
        try:
            cells = next(reader)
        except StopIteration:
            return rows
        except csv.Error:
            # Something follows a closing quote. On one line that is harmless; over several, it swallows rows.
            lines = lines or io.StringIO(text, newline="").readlines()
            if reader.line_num != line + 1 or lines[line].count('"') % 2 or len(lines[line]) > _MAX_FIELD:
                raise InputError("Line {line} opens a quotation mark that is never closed.", line=line + 1) from None
            cells = next(csv.reader([lines[line]], delimiter=separator, skipinitialspace=True))
        line = reader.line_num
        if has_content(cells) and _within(len(rows), len(cells)):
            rows.append((number, [undefused(cell) for cell in cells] if defused else cells))


def _fit(start: str, separator: str) -> tuple[int, int]:
    """Known headers first; then the number of fields that most rows reach."""
    lines = islice(filter(str.strip, start.splitlines()), TITLE_ROWS)
    rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines] or [[]]
    known = max(recognised(cells) for cells in rows)
    return known if known > 1 else 0, min(sorted(map(len, rows))[len(rows) // 3 :])
