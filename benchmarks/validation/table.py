"""The validation table, as the lines of a CSV file.

A topic is a module here with `TITLE`, `ORDER` and `rows()`. It may have `NOTES`, on what it assumes, and `MISSES`,
which explains all its misses together. Without that, each miss needs a note of its own.
"""

import csv
import importlib
import math
import pkgutil
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

TABLE = Path(__file__).resolve().parents[2] / "docs" / "validation.csv"
COLUMNS = ("topic", "source", "quantity", "published", "ours", "difference_percent", "note")

Line = dict[str, str]  # by column


@dataclass(frozen=True)
class Row:
    source: str
    quantity: str
    published: float
    ours: float
    note: str = ""

    @property
    def difference(self) -> float:
        if not self.published:
            return 0.0 if abs(self.ours) < 1e-9 else math.inf
        return self.ours / self.published - 1


def topics() -> list[ModuleType]:
    names = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]) if found.name != "__main__"]
    modules = [importlib.import_module(f"{__package__}.{name}") for name in names]
    return sorted((module for module in modules if hasattr(module, "TITLE")), key=lambda module: module.ORDER)


def line_of(title: str, row: Row) -> Line:
    # Adding zero turns a rounded −0.0 into 0.0.
    percent = round(100 * row.difference, 1) + 0.0
    cells = (title, row.source, row.quantity, _figure(row.published), _figure(row.ours), f"{percent:.1f}", row.note)
    return dict(zip(COLUMNS, cells, strict=True))


def write_table(lines: list[Line]) -> None:
    with TABLE.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(lines)


def read_table() -> list[Line]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _figure(value: float) -> str:
    if abs(value) >= 1000:
        return f"{value:.0f}"
    return f"{round(value, 9) + 0.0:.4g}"
