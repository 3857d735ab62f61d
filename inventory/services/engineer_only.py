"""The parts of a bridge's record that can turn a denial into a permit by themselves. Only an engineer changes them."""

from collections.abc import Callable

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as N_

from inventory.bridge_file import Document, units_of
from inventory.history import Author


def _ratings(document: Document) -> object:
    return document.get("ratings")


def _capacity_data(document: Document) -> object:
    """By the unit's place, so that data moved to another unit counts as changed."""
    return {place: unit["details"] for place, unit in enumerate(units_of(document)) if "details" in unit}


def _capacity_scope(document: Document) -> object:
    """Capacity data clears nothing on a prestressed or buried unit, so these two fields switch it on."""
    return {
        place: (unit.get("prestressed"), unit.get("fill_depth_m"))
        for place, unit in enumerate(units_of(document))
        if unit.get("details", {}).keys() - {"deck"}
    }


# How each part is read from a bridge's document, with the refusal to change it.
_PARTS: tuple[tuple[Callable[[Document], object], str], ...] = (
    (_ratings, N_("Only a bridge engineer may change the load ratings of {code}.")),
    (_capacity_data, N_("Only a bridge engineer may change the second-level data of {code}.")),
    (
        _capacity_scope,
        N_("Only a bridge engineer may change the prestress or fill of {code}, which has capacity data."),
    ),
)


def refusal(before: Document, after: Document, author: Author) -> str | None:
    """Why this author may not make this edit, or None. A new bridge has no `before`, a deleted one no `after`."""
    if author.is_operator or (author.user and author.user.is_engineer):
        return None
    for part_of, sentence in _PARTS:
        if part_of(before) != part_of(after):
            return gettext(sentence).format(code=(after or before)["code"])
    return None


def require_engineer_for(before: Document, after: Document, author: Author) -> None:
    if cause := refusal(before, after, author):
        raise PermissionDenied(cause)
