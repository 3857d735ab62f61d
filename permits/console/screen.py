"""A terminal on which users' text stays text."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.management.base import OutputWrapper
from rich.console import Console
from rich.table import Table
from rich.text import Text

# In a pipe nothing is wrapped, so that a finding stays on one line for grep.
_UNWRAPPED = 10_000


def text(value: object, style: str = "") -> Text:
    """Never markup, and never a control character."""
    return Text("".join(char if char.isprintable() or char == "\n" else " " for char in str(value)), style)


class Screen:
    def __init__(self, out: OutputWrapper) -> None:
        self._out = out
        self._console = Console(force_terminal=out.isatty(), width=None if out.isatty() else _UNWRAPPED, emoji=False)

    def _show(self, renderable: Text | Table) -> None:
        with self._console.capture() as captured:
            self._console.print(renderable, highlight=False)
        self._write("\n".join(line.rstrip() for line in captured.get().splitlines()))

    def _write(self, lines: str) -> None:
        encoding = getattr(self._out, "encoding", None) or "utf-8"
        self._out.write(lines.encode(encoding, "replace").decode(encoding) + "\n")

    def json(self, result: dict[str, Any]) -> None:
        self._write(json.dumps(result, indent=2, allow_nan=False))

    def line(self, *parts: str | Text) -> None:
        self._show(Text.assemble(*(part if isinstance(part, Text) else text(part) for part in parts)))

    def table(self, headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: Sequence[int] = ()) -> None:
        """Only the last column wraps."""
        table = Table(box=None, pad_edge=False, show_header=any(headers), header_style="bold")
        for index, header in enumerate(headers):
            last = index == len(headers) - 1
            justify: Any = "right" if index in numeric else "left"
            table.add_column(text(header), justify=justify, overflow="fold", no_wrap=not last and index in numeric)
        for row in rows:
            table.add_row(*(cell if isinstance(cell, Text) else text(cell) for cell in row))
        self.line()
        self._show(table)

    def items(self, title: str, items: Iterable[str]) -> None:
        if rows := [("-", item) for item in items]:
            self.line()
            self.line(text(title, "bold"))
            table = Table.grid(padding=(0, 1))
            for row in rows:
                table.add_row(*map(text, row))
            self._show(table)
