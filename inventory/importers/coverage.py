"""The stretches that a file is declared to list whole."""

import re
from collections import Counter
from contextlib import suppress

from django.utils.translation import gettext

from analysis import InputError
from inventory.addresses import is_numbered, road_name, without_state
from inventory.importers.cells import Cells
from inventory.importers.files.table import filled
from inventory.models import RoadSegment
from inventory.text import fold, quoted

Stretches = list[tuple[str, float, float]]


def operators() -> list[str]:
    return list(
        RoadSegment.objects.exclude(operator="").order_by("operator").values_list("operator", flat=True).distinct()
    )


def declared_stretches(scope: str) -> Stretches:
    """Of one operator's roads, or of "all"."""
    segments = RoadSegment.objects.all()
    if not segments.exists():
        raise InputError("Import the roads before declaring them surveyed.")
    if fold(scope) != "all":
        known = operators()
        if not (chosen := [operator for operator in known if fold(operator) == fold(scope)]):
            choices = ", ".join(map(quoted, ["all", *known[:30]]))
            raise InputError(
                "No road has the operator {value}. Use one of {choices}.", value=quoted(scope), choices=choices
            )
        segments = segments.filter(operator__in=chosen)
    return list(segments.values_list("road", "km_start", "km_end"))


def without_misnamed(stretches: Stretches, unknown_roads: Counter[str], cells: Cells) -> Stretches:
    """Rows on "310" or "Rodovia SP-310 Norte" are kept under that name, where no trip on SP-310 finds them."""
    if unknown_roads.total() > len(cells.table.rows) / 2:
        cause = gettext("No road was declared surveyed, because most rows name roads that the network does not have.")
        cells.report.note(None, None, cause)
        return []
    odd = {numbers: name for name in unknown_roads if not is_numbered(name) and (numbers := _numbers(name))}
    # A county's road is CR-704/077, which the road file may have as CR-704.
    odd |= {_numbers(name)[:1]: name for name in unknown_roads if re.fullmatch(r"CR-\d+/\d+", name)}
    doubtful = {road: odd[_numbers(road)] for road, _, _ in stretches if _numbers(road) in odd}
    for road, name in sorted(doubtful.items()):
        cause = gettext("{road} was not declared surveyed, because the rows on {name} may belong to it.")
        cells.report.note(None, None, cause.format(road=road, name=quoted(name)))
    return [stretch for stretch in stretches if stretch[0] not in doubtful]


def _numbers(road: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall("[0-9]+", road)))


def without_doubtful(stretches: Stretches, lost_rows: set[int], cells: Cells) -> Stretches:
    """A row that no trip would find is a structure nobody checks, so its road is not surveyed after all."""
    roads = {without_state(road) for road in RoadSegment.objects.values_list("road", flat=True)}
    doubtful: set[str] = set()
    for number, row in (*cells.table.rows, *cells.table.ragged):
        if (number not in lost_rows and number not in cells.doubtful) or number in cells.totals:
            continue
        named = set()
        for index, cell in enumerate(row):
            with suppress(InputError):
                name = f"BR-{cell}" if index == cells.columns.get("federal_road") else str(cell).split(" / ")[0]
                named |= {without_state(road_name(name))} & roads
        # A title or a total under the table is no structure.
        km_index = cells.columns.get("km", len(row))
        if not named and (filled(row) > 2 or filled(row[km_index : km_index + 1])):
            cause = gettext("No road was declared surveyed, because this row could be on any of them.")
            cells.report.note(number, None, cause)
            return []
        for road in sorted(named - doubtful):
            cause = gettext("{road} was not declared surveyed, because this row could not be placed on it.")
            cells.report.note(number, None, cause.format(road=road))
        doubtful |= named
    return [stretch for stretch in stretches if without_state(stretch[0]) not in doubtful]
