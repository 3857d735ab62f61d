"""A row's load ratings over those on record. An import removes none, and an old file never raises one."""

from analysis import InputError
from inventory.bridge_file import CLEANERS, Document
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells


def merged_ratings(row: BridgeRow, before: Document, cells: Cells) -> list[Document]:
    """A rating takes the place of the one for the same vehicle and level, unless that one is the later."""
    ratings = {_slot(rating): rating for rating in before.get("ratings", ())}
    row_is_older = row.values.get("inspected_on", "9999") < before.get("inspected_on", "")
    for new in row.values["ratings"]:
        old = ratings.get(_slot(new))
        if old is None or _replaces(new, old, row_is_older):
            ratings[_slot(new)] = new
        elif new["factor"] != old["factor"]:
            error = InputError("The rating on record, {vehicle} × {factor}, may be the later one.", **old)
            cells.report.ignore(row.number, cells.header("ratings"), error)
    return CLEANERS["ratings"]("ratings", list(ratings.values()))


def _slot(rating: Document) -> tuple[str, str]:
    return rating["vehicle"], rating["level"]


def _replaces(new: Document, old: Document, row_is_older: bool) -> bool:
    if "rated_on" in new and "rated_on" in old:
        return new["rated_on"] >= old["rated_on"]
    if new["factor"] == old["factor"]:
        # A figure that is only carried forward keeps the grade that it was first given for.
        return "rated_on" in new
    if row_is_older:
        return False
    return new["factor"] < old["factor"] or "rated_on" not in old
