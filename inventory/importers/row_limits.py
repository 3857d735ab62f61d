"""What a row of either table restricts. Nothing that could restrict a trip is left out without a review."""

import re
from collections.abc import Collection
from functools import partial
from typing import Any

from django.utils.translation import gettext

from analysis import InputError
from inventory.importers import vocabulary
from inventory.importers.cells import Cells, Parser
from inventory.importers.limits import Limit, read_limit, says_no_limit, unread
from inventory.importers.wording import in_words

_FIGURES = ("max_axle_t", "max_axle_group_t", "max_width_m", "max_length_m")
LIMIT_PARSERS: dict[str, Parser] = {
    **{name: partial(read_limit, name) for name in _FIGURES},
    "closed": partial(vocabulary.word, "flag"),
}
_MAY_RESTRICT = re.compile(
    r"restri[cçt]|interdi|proibi|(peso|carga|altura|weight|load|height)(max|lim)|lim\w*(peso|carga|altura)"
)


class RowLimits:
    """`guarded` are the table's other fields whose loss would let a trip through."""

    def __init__(self, cells: Cells, guarded: Collection[str]) -> None:
        self._cells = cells
        self._guarded = {*guarded, *LIMIT_PARSERS}
        self._unread_columns = [] if cells.is_export else cells.unread_columns(_MAY_RESTRICT)
        self.has_columns = bool(self._guarded & cells.columns.keys() or self._unread_columns)

    def take(self, number: int, known: dict[str, Any], bad: dict[str, InputError]) -> list[Limit]:
        """The row's restrictions. Their values leave `known`, and those that could not be read leave `bad`."""
        if not self.has_columns:
            return []
        cells = self._cells
        limits = [{name: value} for name in (*LIMIT_PARSERS, "no_through") if (value := known.pop(name, None))]
        for name in [name for name in bad if name in self._guarded]:
            limits.append(self._review(number, cells.columns[name], in_words(bad.pop(name))))
        for index in self._unread_columns:
            if not says_no_limit(cells.cell(number, index)):
                cause = gettext("The column is not read, and may hold a restriction. Map it to a field, or skip it.")
                limits.append(self._review(number, index, cause))
        return limits

    def _review(self, number: int, index: int, cause: str) -> Limit:
        return reported_review(
            self._cells, number, self._cells.table.headers[index], self._cells.cell(number, index), cause
        )


def reported_review(cells: Cells, number: int, header: str | None, cell: Any, cause: str) -> Limit:
    sentence = gettext("{cause} A restriction refers every trip there, until staff settle it.")
    cells.report.note(number, header, sentence.format(cause=cause))
    return unread(header, cell)
