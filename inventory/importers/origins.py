"""What each row's author saw of its bridge, so that an old file does not undo newer work.

An export stamps each row with its bridge and version. One from 0.1.0 has no stamp, and is dated by its values.
An agency's own file was made from nothing here, and only must not bring back what a person has corrected.
"""

import hashlib
import json
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from inventory.bridge_file import FIELDS, UNIT_FIELDS, Document, units_of
from inventory.choices import Source
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.cells import Cells
from inventory.models import Change, ChangeSet
from inventory.parts import counting_on, untracked
from inventory.versions import Entry, entries_of, histories, rewound, steps_back

STAMP = "record_version"
_STAMP = re.compile(r"v(\d{1,18})-(\d{1,18})-([0-9a-f]{8})")
_PLACE = ("road", "km", "kind", "name", "direction", "length_m", "latitude", "longitude")


def stamp(pk: int, version: int, document: Document) -> str:
    """The digest tells this cadastre's history from that of another, or of the same before a restore."""
    text = json.dumps(_comparable(untracked(document)), sort_keys=True)
    return f"v{pk}-{version}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _comparable(value: Any) -> Any:
    """Databases do not all keep 20 and 20.0 apart."""
    if isinstance(value, dict):
        return {key: _comparable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_comparable(item) for item in value]
    return value + 0.0 if type(value) in (int, float) else value


def same_value(one: Any, other: Any) -> bool:
    """Spreadsheets keep 15 digits."""
    return one == other or (type(one) is type(other) is float and math.isclose(one, other, rel_tol=1e-12))


class Origin(NamedTuple):
    seen: Document  # the bridge as the row's author saw it
    since: list[Entry]  # the changes that they may not have seen
    version: int | None = None  # where the row is stamped
    code: str | None = None  # that the row gives, where it was found by another
    cells: Sequence[Any] = ()  # of a stamped row


class Origins:
    """Call `identify` before the rows are matched by code, and `of` after."""

    def __init__(self, cells: Cells, existing: dict[int, Document]) -> None:
        self._cells, self._existing = cells, existing
        self._by_row: dict[int, tuple[int, Origin]] = {}
        self._new_codes: dict[int, str] = {}
        self._histories: dict[int, list[Entry]] = {}
        self.undos = set(ChangeSet.objects.filter(undoes__isnull=False).values_list("pk", flat=True))

    def identify(self, rows: list[BridgeRow]) -> list[tuple[BridgeRow, Entry]]:
        """Give each row its bridge's present code. Returns those whose bridge has been deleted, with the deletion."""
        deleted = self._by_stamp(rows)
        if not self._cells.is_export:
            by_hand = Change.objects.filter(subject="bridge", action=Change.Action.UPDATED).exclude(
                source=Source.IMPORT
            )
            self._histories = histories("bridge", set(by_hand.values_list("subject_id", flat=True)))
        elif unstamped := [row for row in rows if row.number not in self._by_row]:
            deleted += self._by_former_code(unstamped)
            self._by_place(rows, {row.number for row, _ in deleted})
            codes = {row.values.get("code") for row in unstamped}
            self._histories = histories("bridge", [pk for pk, one in self._existing.items() if one["code"] in codes])
        return deleted

    def of(self, row: BridgeRow, pk: int) -> Origin:
        current = self._existing[pk]
        stamped_pk, origin = self._by_row.get(row.number, (None, None))
        if origin and stamped_pk == pk:
            return origin
        entries = self._histories.get(pk, [])
        seen = self._likeliest_state(row, current, entries) if self._cells.is_export else current
        return Origin(seen, entries, code=self._new_codes.get(row.number))

    def version_of(self, row: BridgeRow, pk: int) -> int | None:
        stamped_pk, origin = self._by_row.get(row.number, (None, None))
        return origin.version if origin and stamped_pk == pk else None

    def replaced_values(self, origin: Origin, current: Document) -> dict[str, list[tuple[Any, Entry]]]:
        """By field, each value that the row must not bring back, with the change that replaced it."""
        found: dict[str, list[tuple[Any, Entry]]] = defaultdict(list)
        for entry, was, now in steps_back(current, origin.since):
            is_routine = entry.source == Source.IMPORT and not self._cells.is_export
            if was and now and not is_routine and entry.change_set_id not in self.undos:
                for name in FIELDS:
                    kept = values_of(now, name)
                    found[name] += [(value, entry) for value in values_of(was, name) if value not in kept]
        return found

    def _by_stamp(self, rows: list[BridgeRow]) -> list[tuple[BridgeRow, Entry]]:
        if STAMP not in self._cells.columns:
            return []
        index = self._cells.columns[STAMP]
        cells = dict(self._cells.table.rows)
        claims = defaultdict(list)
        for row in rows:
            if match := _STAMP.fullmatch(str(cells[row.number][index]).strip()):
                claims[int(match[1]), int(match[2]), match[0]].append(row)
        oldest = min((version for _, version, _ in claims), default=0)
        known = histories("bridge", {pk for pk, _, _ in claims}, since=oldest)

        deleted = []
        for (pk, version, text), claimants in claims.items():
            current = self._existing.get(pk, {})
            since = [entry for entry in known.get(pk, ()) if entry.id > version]
            seen = rewound(current, since)
            if not seen or stamp(pk, version, seen) != text:
                continue
            for row in _true_claimants(claimants, seen):
                typed = row.values.get("code") or seen["code"]
                code = None if _same_code(typed, seen["code"]) else typed
                self._by_row[row.number] = (
                    pk,
                    Origin(counting_on(seen, current), since, version, code, cells[row.number]),
                )
                if current:
                    row.values["code"] = current["code"]
                else:
                    deleted.append((row, since[0]))
        return deleted

    def _by_former_code(self, rows: list[BridgeRow]) -> list[tuple[BridgeRow, Entry]]:
        present = {document["code"] for document in self._existing.values()}
        unknown = [row for row in rows if "code" in row.values and row.values["code"] not in present]
        if not unknown:
            return []
        recoded = Change.objects.filter(subject="bridge", diff__has_key="code").exclude(action=Change.Action.CREATED)
        entries = entries_of(recoded.filter(change_set__undoes=None))
        last_held = {entry.diff["code"][0]: entry for entry in reversed(entries)}
        deletions = {e.subject_id: e for e in reversed(entries) if e.action == Change.Action.DELETED}
        listed = {row.values.get("code") for row in rows}
        deleted = []
        for row in unknown:
            pk = entry.subject_id if (entry := last_held.get(row.values["code"])) else None
            if pk in self._existing and self._existing[pk]["code"] not in listed:
                row.values["code"] = self._existing[pk]["code"]
            elif pk not in self._existing and pk in deletions:
                deleted.append((row, deletions[pk]))
        return deleted

    def _by_place(self, rows: list[BridgeRow], gone: set[int]) -> None:
        """A row with an unknown code, and otherwise that of the one bridge that the file omits there, renames it."""
        listed = {row.values.get("code") for row in rows}
        present = {document["code"] for document in self._existing.values()}
        omitted, unknown = defaultdict(list), defaultdict(list)
        for document in self._existing.values():
            if document["code"] not in listed:
                omitted[_place_of(document)].append(document)
        for row in rows:
            if "code" in row.values and row.values["code"] not in present and row.number not in gone:
                unknown[_place_of(row.values)].append(row)
        for place, there in unknown.items():
            if len(there) == len(omitted[place]) == 1:
                row, code = there[0], omitted[place][0]["code"]
                if not _same_code(row.values["code"], code):
                    self._new_codes[row.number] = row.values["code"]
                row.values["code"] = code

    def _likeliest_state(self, row: BridgeRow, current: Document, entries: list[Entry]) -> Document:
        """The one that the row differs from least; and of those the oldest, under which most is a conflict."""
        # A state that was undone may be this very file's doing.
        steps = steps_back(current, entries)
        states = [current, *(was for entry, was, _ in steps if was and entry.change_set_id not in self.undos)]
        names = [name for name in FIELDS if name in self._cells.columns and name != "code"]

        def distance(state: Document) -> int:
            return sum(not same_value(row.values.get(name), state.get(name)) for name in names)

        return counting_on(min(reversed(states), key=distance), current)


def values_of(document: Document, name: str) -> list[Any]:
    """The field's value, or that of each unit."""
    holders = units_of(document) if name in UNIT_FIELDS and name != "length_m" else [document]
    return [holder[name] for holder in holders if name in holder]


def _place_of(values: Document) -> tuple[Any, ...]:
    return tuple(round(value, 9) if isinstance(value := values.get(name), float) else value for name in _PLACE)


def _same_code(typed: str, code: str) -> bool:
    """A spreadsheet takes the zeros off 007."""
    return typed == code or (code.isdigit() and typed == code.lstrip("0"))


def _true_claimants(rows: list[BridgeRow], seen: Document) -> list[BridgeRow]:
    """People copy a row to add a bridge, and its stamp comes along."""
    keeping_the_code = [row for row in rows if _same_code(row.values.get("code", ""), seen["code"])]
    if keeping_the_code or len(rows) > 1:
        return keeping_the_code
    values = rows[0].values
    is_elsewhere = any(values.get(name) != seen.get(name) for name in ("road", "km"))
    return [] if is_elsewhere and values.get("name") != seen.get("name") else rows
