"""A bridge's restrictions and inspections, which travel with it through export and import as JSON lists."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from analysis import InputError
from inventory.bridge_file import MAX_PARTS, Document
from inventory.database import insert_rows
from inventory.history import Author, difference, snapshot
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells
from inventory.importers.row_limits import reported_review
from inventory.importers.wording import in_words
from inventory.models import Change, Inspection, Restriction
from inventory.services.inspections import check_inspection
from inventory.services.restrictions import check_restriction
from inventory.services.rows import fill_row
from inventory.signals import Event, Notice

KINDS: dict[str, tuple[Any, Callable[[Any], None]]] = {
    "restrictions": (Restriction, check_restriction),
    "inspections": (Inspection, check_inspection),
}
Attached = dict[str, list[Document]]


def attached_to(bridges: Any = None) -> dict[int, Attached]:
    """By bridge id, for a queryset of bridges or for all."""
    found: dict[int, Attached] = defaultdict(dict)
    for name, (model, _) in KINDS.items():
        rows = model.objects.filter(
            **({"bridge__isnull": False} if bridges is None else {"bridge__in": bridges.values("pk")})
        )
        for row in rows.order_by("id").iterator():
            found[row.bridge_id].setdefault(name, []).append(snapshot(row))
    return found


@dataclass
class Additions:
    """Those that a file brings and the cadastre lacks. An import never removes any."""

    cells: Cells

    @cached_property
    def _stored(self) -> dict[int, Attached]:
        return attached_to()

    def take(self, row: BridgeRow, pk: int | None) -> Attached:
        """Remove them from the row's values, and let the latest inspection grade a row that has no later grade."""
        new: Attached = {}
        for name in [name for name in KINDS if name in row.values]:
            known = self._stored.get(pk or 0, {}).get(name, [])
            items = self._checked(name, row)
            if added := [item for item in items if not any(_is_same(name, item, other) for other in known)]:
                new[name] = added
        if inspections := new.get("inspections"):
            latest = max(reversed(inspections), key=lambda item: item["inspected_on"])
            if latest["inspected_on"] > row.values.get("inspected_on", ""):
                row.values |= {"inspected_on": latest["inspected_on"], "condition": latest["grade"]}
        return new

    def _checked(self, name: str, row: BridgeRow) -> list[Document]:
        model, check = KINDS[name]
        items, checked = row.values.pop(name), []
        for item in items if isinstance(items, list) and len(items) <= 10 * MAX_PARTS else [None]:
            try:
                if not isinstance(item, dict) or "bridge" in item:
                    raise InputError(
                        "{field} must be a list of at most {most} objects.", field=name, most=10 * MAX_PARTS
                    )
                draft = fill_row(model(bridge_id=-1), item, exclude=["bridge"])
                check(draft)
                checked.append(snapshot(draft))
            except ValidationError as error:
                causes = "; ".join(f"{field}: {texts[0]}" for field, texts in error.message_dict.items())
                checked += self._refused(name, row, item, InputError("{cause}", cause=causes))
            except InputError as error:
                checked += self._refused(name, row, item, error)
        return checked

    def _refused(self, name: str, row: BridgeRow, item: Any, error: InputError) -> list[Document]:
        """What stands in for the item: for a restriction, a review."""
        if name != "restrictions":
            self.cells.report.ignore(row.number, self.cells.header(name), error)
            return []
        review = reported_review(self.cells, row.number, self.cells.header(name), item, in_words(error))
        return [snapshot(Restriction(bridge_id=-1, **review))]


def _is_same(kind: str, item: Document, known: Document) -> bool:
    if kind == "inspections":
        # Public exports leave out an inspection's notes and author.
        return item.items() <= known.items()
    # A restriction that lacks another's dates or hours is a wider one.
    return item == known or (item | {"reason": known.get("reason")} == known and "reason" not in item)


def store_attached(additions: list[tuple[int, str, Attached]], author: Author) -> list[Notice]:
    """Takes each bridge's id, code and additions. Call inside `editing`."""
    notices, common = [], author.columns() | {"action": Change.Action.CREATED.value}
    for name, (model, _) in KINDS.items():
        items = [(pk, code, item) for pk, code, attached in additions for item in attached.get(name, ())]
        insert_rows(model, (item | {"bridge_id": pk} for pk, _, item in items))
        subject = common | {"subject": model._meta.model_name}
        insert_rows(
            Change,
            (subject | {"bridge_id": pk, "label": code, "diff": difference({}, item)} for pk, code, item in items),
        )
        if model is Restriction:
            notices = [
                Notice(frozenset({Event.CLOSED if item["closed"] else Event.POSTED}), pk) for pk, _, item in items
            ]
    return notices
