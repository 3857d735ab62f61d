"""The validation page, gathered from every module here that has `TITLE`, `ORDER` and `rows()`."""

import importlib
import math
import pkgutil
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

MISS = 0.10
INTRODUCTION = f"""# Validation

Published values, closed forms and another program's results, each against Travessia's. Differences of more than
{100 * MISS:.0f} % are in bold; none is left out. `python -m benchmarks.validation` regenerates this page, with
the `bench` extra. "Santos" is M. F. Santos, *Contribuição ao estudo do efeito de combinação de veículos de carga
sobre pontes rodoviárias de concreto*, EESC-USP, 2003. Forces are in kN and moments in kN·m unless stated.
"""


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


def section(title: str, notes: str, rows: list[Row]) -> str:
    lines = [f"## {title}", "", *([notes, ""] if notes else [])]
    lines += ["| source | quantity | published | ours | difference | note |", "|---|---|--:|--:|--:|---|"]
    for row in rows:
        cells = (row.source, row.quantity, _figure(row.published), _figure(row.ours), _difference(row), row.note)
        lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


def page() -> str:
    found = [(module.TITLE, getattr(module, "NOTES", ""), list(module.rows())) for module in topics()]
    summary = ["| topic | values | within 1 % | within 3 % | within 10 % |", "|---|--:|--:|--:|--:|"]
    for title, _, rows in found:
        counts = [str(sum(abs(row.difference) <= limit for row in rows)) for limit in (math.inf, 0.01, 0.03, MISS)]
        anchor = "".join(char for char in title.lower().replace(" ", "-") if char.isalnum() or char == "-")
        summary.append(f"| [{title}](#{anchor}) | {' | '.join(counts)} |")
    return "\n".join([INTRODUCTION, "\n".join(summary) + "\n", *(section(*topic) for topic in found)])


def _figure(value: float) -> str:
    text = f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0.0:.4g}"
    return text.replace("-", "−")


def _difference(row: Row) -> str:
    if not math.isfinite(row.difference):
        return "**—**"
    text = f"{round(100 * row.difference, 1) + 0.0:+.1f} %".replace("+0.0", "0.0").replace("-", "−")
    return f"**{text}**" if abs(row.difference) > MISS else text
