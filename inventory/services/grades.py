"""A bridge's grade and its date, which must never contradict its inspections."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from analysis import InputError
from inventory.bridge_file import Document
from inventory.history import snapshot
from inventory.models import Inspection
from inventory.versions import Entry, histories, steps_back


class Grade(NamedTuple):
    day: str | None
    value: int | None

    @classmethod
    def of_bridge(cls, document: Document) -> "Grade":
        return cls(document.get("inspected_on"), document.get("condition"))

    @classmethod
    def of_inspection(cls, values: Document) -> "Grade":
        return cls(values.get("inspected_on"), values.get("grade"))

    def on(self, document: Document) -> Document:
        graded = document | {"inspected_on": self.day, "condition": self.value}
        return {field: value for field, value in graded.items() if value is not None}


def inspected_grades(pks: Iterable[int] | None = None) -> dict[int, list[Grade]]:
    """Those of each bridge's inspections, the latest first. Of every bridge by default."""
    rows = Inspection.objects.all() if pks is None else Inspection.objects.filter(bridge_id__in=list(pks))
    grades = defaultdict(list)
    for pk, day, value in rows.values_list("bridge_id", "inspected_on", "grade"):
        grades[pk].append(Grade(day.isoformat(), value))
    return dict(grades)


def regraded(before: Document, after: Document, inspected: Sequence[Grade]) -> Document:
    """The record with a grade that was typed over the inspections'.

    A lower one stands, but not under an inspection's date. A higher one needs a later date, or is refused.
    """
    grade = Grade.of_bridge(after)
    if not inspected or grade in (Grade.of_bridge(before), inspected[0]):
        return after
    latest = inspected[0]
    if (grade.day or "") > (latest.day or ""):
        return after
    if grade.value == latest.value:
        return latest.on(after)
    if (grade.value or 0) > (latest.value or 0):
        raise InputError(
            "The inspection of {date} gave grade {grade}. To raise it, correct that inspection or give a later date.",
            field="condition",
            date=latest.day,
            grade=latest.value,
        )
    return Grade(None, grade.value).on(after)


def following_inspections(pk: int, document: Document, were: Sequence[Grade], are: Sequence[Grade]) -> Document:
    """The stored record, once its inspections have changed from `were` to `are`. Both have the latest first."""
    return _followed(pk, document, Grade.of_bridge(document), were, are).on(document)


def consistent_grade(pk: int, stored: Document, wanted: Document, inspected: Sequence[Grade]) -> Document:
    """For an undo, whose earlier grade may rest on an inspection that has gone, or be older than a new one."""
    ever = [*_first_logged(pk), *inspected]
    wanted = _followed(pk, stored, Grade.of_bridge(wanted), ever, inspected).on(wanted)
    try:
        return regraded(stored, wanted, inspected)
    except InputError:
        return inspected[0].on(wanted)


def _followed(pk: int, stored: Document, grade: Grade, were: Sequence[Grade], are: Sequence[Grade]) -> Grade:
    lost_its_basis = grade in were and grade not in are
    if lost_its_basis:
        grade = _grade_without_inspections(pk, stored, were)
    if not are:
        return grade
    latest = are[0]
    # An undated grade may have been typed after the latest inspection, and gives way only to a new one.
    if grade.day is None:
        return latest if lost_its_basis or grade.value is None or latest not in were else grade
    return latest if (latest.day or "") >= grade.day else grade


def _grade_without_inspections(pk: int, record: Document, were: Sequence[Grade]) -> Grade:
    """The last grade that came from a file or a form, and not from an inspection."""
    first_logged = _first_logged(pk)
    for entry, _, state in steps_back(record, histories("bridge", [pk]).get(pk, ())):
        if not entry.diff.keys() & {"condition", "inspected_on"}:
            continue
        grade = Grade.of_bridge(state)
        inspection = first_logged.get(grade)
        if inspection is None and grade not in were:
            return grade
        # An inspection may have been added for a grade that the record already had.
        if inspection and entry.id < inspection.id and not _came_together(entry, inspection):
            return grade
    return Grade(None, None)


def _came_together(entry: Entry, inspection: Entry) -> bool:
    return entry.change_set_id is not None and entry.change_set_id == inspection.change_set_id


def _first_logged(pk: int) -> dict[Grade, Entry]:
    """Each grade that an inspection of this bridge has ever had, with the earliest change that gave it."""
    by_inspection = defaultdict(list)
    for entry in histories("inspection", [pk], by="bridge_id").get(pk, ()):
        by_inspection[entry.subject_id].append(entry)
    standing = {row.pk: snapshot(row) for row in Inspection.objects.filter(bridge_id=pk)}
    found: dict[Grade, Entry] = {}
    for key, entries in by_inspection.items():
        for entry, _, state in steps_back(standing.get(key, {}), entries):
            grade = Grade.of_inspection(state)
            if state and (grade not in found or entry.id < found[grade].id):
                found[grade] = entry
    return found
