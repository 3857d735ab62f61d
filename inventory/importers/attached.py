"""A bridge's restrictions and inspections, which travel with it through export and import as JSON lists."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from analysis import InputError
from inventory.bridge_file import MAX_PARTS, Document
from inventory.database import insert_numbered, insert_rows
from inventory.history import Author, authorship, difference, snapshot
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells
from inventory.importers.origins import Origins
from inventory.importers.row_limits import reported_review
from inventory.importers.typed import taken_for_safety, who_and_when
from inventory.importers.wording import in_words
from inventory.models import Change, Inspection, Restriction
from inventory.services.inspections import check_inspection
from inventory.services.restrictions import check_restriction
from inventory.services.rows import fill_row
from inventory.signals import Event, Notice
from inventory.versions import Entry, histories, steps_back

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


class _Former(NamedTuple):
    values: Document
    since_version: int
    ended_by: Entry


@dataclass
class Additions:
    """Those that a file brings and the cadastre lacks. An import removes none, and an export brings none back."""

    cells: Cells
    origins: Origins

    @cached_property
    def _stored(self) -> dict[int, Attached]:
        return attached_to()

    @cached_property
    def _former(self) -> dict[str, dict[int, list[_Former]]]:
        return {name: _former_states(model) for name, (model, _) in KINDS.items()}

    def take(self, row: BridgeRow, pk: int | None) -> Attached:
        """Remove them from the row's values, and let the latest inspection grade a row that has no later grade."""
        new: Attached = {}
        for name in [name for name in KINDS if name in row.values]:
            known = self._stored.get(pk or 0, {}).get(name, [])
            items = self._checked(name, row)
            unknown = [item for item in items if not any(_is_same(name, item, other) for other in known)]
            added = [item for item in unknown if not (pk and self._was_withdrawn(name, item, row, pk))]
            if added:
                new[name] = added
            if pk and self.cells.is_export:
                self._report_left_out(name, items, row, pk)
        if inspections := new.get("inspections"):
            latest = max(reversed(inspections), key=lambda item: item["inspected_on"])
            if latest["inspected_on"] > row.values.get("inspected_on", ""):
                row.values |= {"inspected_on": latest["inspected_on"], "condition": latest["grade"]}
        return new

    def _was_withdrawn(self, name: str, item: Document, row: BridgeRow, pk: int) -> bool:
        version = self.origins.version_of(row, pk) or 0
        for former, since_version, entry in self._former[name].get(pk, ()):
            # What this very file added, and was then undone, may be added again.
            may_be_its_own = entry.change_set_id in self.origins.undos and since_version > version
            if entry.id > version and not may_be_its_own and _is_same(name, item, former):
                error = InputError("{name} deleted or changed one of these on {date}.", **who_and_when(entry))
                if name == "restrictions" and not self.cells.is_export:
                    self.cells.report.note(row.number, self.cells.header(name), taken_for_safety(error))
                    return False
                self.cells.report.ignore(row.number, self.cells.header(name), error)
                return True
        return False

    def _report_left_out(self, name: str, items: list[Document], row: BridgeRow, pk: int) -> None:
        """Where nothing has changed since the export, one that the row lacks was taken out or typed over."""
        version = self.origins.version_of(row, pk)
        known = self._stored.get(pk, {}).get(name, [])
        if version is None or all(any(_is_same(name, item, other) for item in items) for other in known):
            return
        subject = KINDS[name][0]._meta.model_name
        if not Change.objects.filter(bridge_id=pk, subject=subject, id__gt=version).exists():
            cause = gettext("A file only adds to this list. To change or delete one, use the bridge's page.")
            self.cells.report.note_loss(row.number, self.cells.header(name), cause)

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


def _former_states(model: Any) -> dict[int, list[_Former]]:
    """By bridge, what each row was before somebody changed or deleted it."""
    changes = Change.objects.filter(subject=model._meta.model_name, bridge__isnull=False, subject_id__isnull=False)
    pks = set(changes.exclude(action=Change.Action.CREATED).values_list("subject_id", flat=True))
    standing = model.objects.in_bulk(pks)
    defaults = snapshot(model())  # for fields that are newer than the change
    found = defaultdict(list)
    for pk, entries in histories(model._meta.model_name, pks).items():
        steps = steps_back(snapshot(standing[pk]) if pk in standing else {}, entries)
        for (entry, was, _), earlier in zip_longest(steps, entries[1:]):
            if was:
                found[entry.bridge_id or 0].append(_Former(defaults | was, earlier.id if earlier else 0, entry))
    return found


def _is_same(kind: str, item: Document, known: Document) -> bool:
    if kind == "inspections":
        # Public exports leave out an inspection's notes and author.
        return item.items() <= known.items()
    # A restriction that lacks another's dates or hours is a wider one.
    return item == known or (item | {"reason": known.get("reason")} == known and "reason" not in item)


def store_attached(additions: list[tuple[int, str, Attached]], author: Author) -> list[Notice]:
    """Takes each bridge's id, code and additions. Call inside `editing`."""
    notices, common = [], authorship(author) | {"action": Change.Action.CREATED.value}
    for name, (model, _) in KINDS.items():
        items = [(pk, code, item) for pk, code, attached in additions for item in attached.get(name, ())]
        ids = insert_numbered(model, [item | {"bridge_id": pk} for pk, _, item in items])
        subject = common | {"subject": model._meta.model_name}
        insert_rows(
            Change,
            (
                subject | {"subject_id": row_id, "bridge_id": pk, "label": code, "diff": difference({}, item)}
                for row_id, (pk, code, item) in zip(ids, items, strict=True)
            ),
        )
        if model is Restriction:
            notices = [
                Notice(frozenset({Event.CLOSED if item["closed"] else Event.POSTED}), pk) for pk, _, item in items
            ]
    return notices
