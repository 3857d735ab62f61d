"""XLSX and XLS."""

import re
import zipfile
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook

from analysis import InputError
from inventory.importers.columns import recognised
from inventory.importers.files.table import TITLE_ROWS, Table, check_shape, choose_layer, has_content, table_from_grid

_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,3})(\d{1,10})["'][^<>/]{0,200}>""")


def check_sheets(archive: zipfile.ZipFile) -> None:
    """The reader lays a sheet out whole, so one far cell would cost gigabytes."""
    for name in archive.namelist():
        rows = columns = 0
        with archive.open(name) as stream:
            tail = b""
            while chunk := stream.read(2**22):
                if cells := _FILLED_CELL.findall(tail + chunk):
                    letters = max({cell[0].upper() for cell in cells}, key=lambda text: (len(text), text))
                    columns = max(columns, sum((code - 64) * 26**n for n, code in enumerate(reversed(letters))))
                    rows = max(rows, *(int(cell[1]) for cell in cells))
                    check_shape(rows, columns, spare_rows=TITLE_ROWS)
                tail = chunk[-250:]


def read_workbook(path: Path, layer: str | None) -> Table:
    try:
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            grids = {name: _grid(workbook.get_sheet_by_name(name)) for name in workbook.sheet_names}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the reader is not an Exception
        raise InputError("The file is damaged, or is not of a kind that can be imported.") from None
    used = [name for name, grid in grids.items() if grid]
    known = [name for name in used if any(recognised(cells) > 1 for _, cells in grids[name][:TITLE_ROWS])]
    return table_from_grid(grids[choose_layer(used if layer else known or used, layer)])


def _grid(sheet: Any) -> list[Any]:
    if not sheet.height:
        return []
    grid = sheet.to_python(skip_empty_area=False)
    # A road's name is often merged down over all of its bridges.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(grid) and left < len(grid[top]):
            for cells in grid[top + 1 : bottom + 1]:
                if has_content(cells):
                    cells[left] = grid[top][left]
    return [(number, cells) for number, cells in enumerate(grid, 1) if has_content(cells)]
