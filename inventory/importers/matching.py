"""Which bridge each row is about, where codes are absent or repeat."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import count, islice

from django.utils.translation import gettext

from inventory.bridge_file import Document
from inventory.importers.bridge_rows import BridgeRow
from inventory.importers.report import ImportReport
from inventory.services.bridges import derived_code

_KIND = ("kind", "direction")
_TELLING = (*_KIND, "name", "km_end", "length_m", "latitude", "longitude", "road", "km")
MAX_AT_ONE_PLACE = 50


def _stem(values: Document) -> str | None:
    located = ("road" in values and "km" in values) or "latitude" in values
    return derived_code(values) if located else None


def _agree(fields: tuple[str, ...], values: Document, document: Document) -> bool:
    return all(values[field] == document[field] for field in fields if field in values and field in document)


def _same(values: Document, document: Document) -> bool:
    return all(document.get(field) == values.get(field) for field in _TELLING if field in values)


def match(
    rows: list[BridgeRow], existing: dict[int, Document], report: ImportReport
) -> Iterator[tuple[BridgeRow, int | None]]:
    """Each row with the id of its bridge, or None for a new one. Sets the code of each row that can have one."""
    by_code = {document["code"]: pk for pk, document in existing.items()}
    given = {row.values["code"] for row in rows if "code" in row.values}
    taken = given | by_code.keys()
    groups: dict[tuple[bool, str], list[BridgeRow]] = defaultdict(list)
    for row in rows:
        if stem := row.values.get("code") or _stem(row.values):
            groups["code" not in row.values, stem].append(row)
        else:
            yield row, None
    # A derived code keeps a bridge's first address, so it is still found after its km is corrected.
    by_stem: dict[str, dict[int, Document]] = defaultdict(dict)
    for pk, document in existing.items():
        if document["code"] not in given:
            for stem in {document["code"], re.sub(r"_\d+$", "", document["code"]), _stem(document) or ""}:
                by_stem[stem][pk] = document
    claimed: set[int] = set()
    for (derived, stem), group in sorted(groups.items(), key=lambda item: item[0][0]):
        if not derived and len(group) == 1:
            yield group[0], by_code.get(stem)
            continue
        if len(group) == 1 and stem not in by_stem and stem not in taken:
            group[0].values["code"] = stem
            taken.add(stem)
            yield group[0], None
            continue
        candidates = {pk: document for pk, document in by_stem.get(stem, {}).items() if pk not in claimed}
        if stem in by_code and not derived:
            candidates[by_code[stem]] = existing[by_code[stem]]
        # Sorted by content, the codes do not depend on the order of the rows.
        group.sort(key=lambda row: (-len(row.values), [str(row.values.get(field, "")) for field in _TELLING]))
        pairs = _pair(group, candidates)
        claimed.update(pairs.values())
        free = (
            code for code in _codes(stem) if code not in taken or (code == stem and not derived and stem not in by_code)
        )
        for index, row in enumerate(group):
            paired = pairs.get(row.number)
            row.values["code"] = existing[paired]["code"] if paired else next(free)
            taken.add(row.values["code"])
            if not paired and (
                cause := _doubt(row, group[max(0, index - MAX_AT_ONE_PLACE) : index], candidates, derived)
            ):
                report.note(row.number, None, cause)
            yield row, paired


def _codes(stem: str) -> Iterator[str]:
    yield stem
    yield from (f"{stem[:57]}_{number}" for number in count(2))


def _pair(group: list[BridgeRow], candidates: dict[int, Document]) -> dict[int, int]:
    """Row number to bridge id, the surest pairs first. Removes the paired from `candidates`."""
    pairs: dict[int, int] = {}
    by_content = defaultdict(list)
    for pk, document in sorted(candidates.items()):
        by_content[tuple(document.get(field) for field in _TELLING)].append(pk)
    for row in group:
        if equal := by_content.get(tuple(row.values.get(field) for field in _TELLING)):
            pairs[row.number] = equal.pop(0)
            del candidates[pairs[row.number]]
    tests: tuple[Callable[[Document, Document], bool], ...] = (
        _same,
        lambda values, document: _agree(_TELLING, values, document),
        lambda values, document: _agree(_KIND, values, document),
    )
    for fits in tests if len(candidates) <= MAX_AT_ONE_PLACE else ():
        fitting = {
            row.number: [pk for pk, document in candidates.items() if fits(row.values, document)]
            for row in group
            if row.number not in pairs
        }
        wanted = Counter(pk for pks in fitting.values() for pk in pks)
        for number, pks in fitting.items():
            if len(pks) == 1 and wanted[pks[0]] == 1:
                pairs[number] = pks[0]
                del candidates[pks[0]]
    return pairs


def _doubt(row: BridgeRow, earlier: list[BridgeRow], candidates: dict[int, Document], derived: bool) -> str | None:
    code = row.values["code"]
    if not derived and earlier:
        return gettext("Row {row} has the same code, so this one was kept as {code}.").format(
            row=earlier[0].number, code=code
        )
    if alike := [
        document["code"]
        for document in islice(candidates.values(), MAX_AT_ONE_PLACE)
        if _agree(_KIND, row.values, document)
    ]:
        cause = gettext("This could be any of {codes}, so it was kept as a new structure, {code}. Give it a code.")
        return cause.format(codes=", ".join(alike[:5]), code=code)
    if twin := next((other for other in earlier if other.values | {"code": code} == row.values), None):
        cause = gettext("This differs from row {row} only in columns that were not read. Both were kept.")
        return cause.format(row=twin.number)
    return None
