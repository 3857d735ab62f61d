"""A row's values over what the cadastre already holds. Nothing that the row lacks is wiped."""

from django.utils.translation import gettext

from analysis import InputError
from inventory.bridge_file import Document, cleaned, revised
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells
from inventory.importers.ratings import merged_ratings

_OF_ONE_UNIT = ("spans_m", "cantilevers_m", "hinges_m", "stiffness", "details")
_ALONE = ("stiffness", "details", "units", "other_crossings")
# Fields that can each be possible and yet contradict one another.
_TOGETHER = (
    ("deck_width_m", "roadway_width_m", "footway_width_m"),
    ("girders", "girder_spacing_m"),
    ("hinges_m", "spans_m", "cantilevers_m"),
)


def merged(row: BridgeRow, before: Document, cells: Cells) -> Document:
    """The bridge's new document. Values that cannot stand are reported and left out."""
    implied = {name: value for name, value in row.implied.items() if name not in before}
    if "road" in before:
        implied.pop("other_crossings", None)
    if "units" in before or "units" in row.values:
        implied.pop("system", None)
    changes = implied | row.values
    if "ratings" in changes:
        changes["ratings"] = merged_ratings(row, before, cells)
    if all(before.get(name) == value for name, value in changes.items()):
        return before
    _keep_newer_grade(row, before, changes, cells)
    if "units" in before and "units" not in changes:
        for name in [name for name in _OF_ONE_UNIT if changes.pop(name, None) is not None]:
            error = InputError("The bridge has several structural units, and the row does not say which is meant.")
            cells.report.ignore(row.number, cells.header(name), error)
    try:
        after = revised(before, changes)
    except InputError:
        after = _what_stands(row, before, changes, cells)
    deck_m = sum(after.get("spans_m", ())) + sum(after.get("cantilevers_m", ()))
    if deck_m > 1.05 * after.get("length_m", deck_m) + 1:
        cause = gettext("The spans add up to {spans} m, more than the length of {length} m. Check both.")
        cells.report.note(
            row.number,
            cells.header("spans_m", "length_m"),
            cause.format(spans=f"{deck_m:g}", length=f"{after['length_m']:g}"),
        )
    return after


def _keep_newer_grade(row: BridgeRow, before: Document, changes: Document, cells: Cells) -> None:
    """Importing last year's file again must not undo this year's inspection."""
    if "inspected_on" not in before:
        return
    older = changes.get("inspected_on", "9999") < before["inspected_on"]
    raised = "inspected_on" not in changes and changes.get("condition", 0) > before.get("condition", 5)
    if older or raised:
        changes.pop("inspected_on", None)
        if changes.pop("condition", None) not in (None, before.get("condition")):
            error = InputError("The inspection of {date} gave another grade.", date=before["inspected_on"])
            cells.report.ignore(row.number, cells.header("condition"), error)


def _what_stands(row: BridgeRow, before: Document, changes: Document, cells: Cells) -> Document:
    groups = (*_TOGETHER, *((name,) for name in _ALONE))
    doubtful = {name for group in groups for name in group}
    kept = {name: value for name, value in changes.items() if name not in doubtful}
    try:
        document = revised(before, kept)
    except InputError as error:
        cells.report.ignore(row.number, None, error)
        document = before or cleaned({name: kept.get(name) for name in ("code", "road", "km", "latitude", "longitude")})
    for group in groups:
        if values := {name: changes[name] for name in group if name in changes}:
            try:
                document = revised(document, values)
            except InputError as error:
                for name in values:
                    cells.report.ignore(row.number, cells.header(name), error)
    return document
