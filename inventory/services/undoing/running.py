"""Previewing an undo, and carrying it out. The undo is a change set itself, so it can be undone in turn."""

from collections import defaultdict
from itertools import groupby
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Min

from analysis import InputError
from inventory.collector import without_collector
from inventory.database import insert_rows
from inventory.history import Author, authorship, columns_of, editing, open_change_set
from inventory.models import (
    Approval,
    Bridge,
    Change,
    ChangeSet,
    Connection,
    Inspection,
    Presumption,
    Restriction,
    RoadSegment,
    Survey,
)
from inventory.placing import RoadLines
from inventory.revision import writers_turn
from inventory.selectors import tracked_documents
from inventory.services.storage import BATCH, log_edits, place_again, refresh_due_dates, store
from inventory.services.undoing.bridges import plan_bridges
from inventory.services.undoing.plan import RowStep, Since, UndoPlan
from inventory.services.undoing.rows import CREATED, DELETED, UPDATED, instance_of, plan_rows
from inventory.signals import Event, Notice
from inventory.versions import histories


@without_collector()
def plan_undo(change_set: ChangeSet, *, author: Author) -> UndoPlan:
    """Changes nothing."""
    author.require_staff()
    plan = UndoPlan(change_set)
    pks = defaultdict(set)
    first_id = change_set.changes.aggregate(first=Min("id"))["first"] or 0
    for subject, pk in change_set.changes.values_list("subject", "subject_id"):
        pks[subject].add(pk)

    records: dict[str, dict[int, Since]] = {}
    for subject, of_subject in pks.items():
        records[subject] = {}
        for pk, entries in histories(subject, of_subject, since=first_id - 1).items():
            own = [entry for entry in entries if entry.change_set_id == change_set.pk]
            later = [entry for entry in entries if entry.id > own[0].id]
            records[subject][pk] = Since(own, later)
            plan.later_ids += [entry.id for entry in later]

    # An owner can go only once its roads have.
    for subject in sorted(records.keys() - {"bridge"}, key=lambda name: (name == "owner", name)):
        plan_rows(plan, subject, records[subject], author)
    plan_bridges(plan, records.get("bridge", {}), author)
    return plan


@without_collector()
def undo(change_set: ChangeSet, *, author: Author, previewed: str | None = None) -> UndoPlan:
    """`previewed` is the digest of the plan that the author saw. Gives the plan that was carried out."""
    author.require_staff()
    with writers_turn():
        plan = plan_undo(change_set, author=author)
        if plan.refusal:
            raise PermissionDenied(plan.refusal)
        if previewed is not None and previewed != plan.digest:
            raise InputError("These records have changed since the preview. Check it again.")
        if plan.is_empty:
            raise InputError("There is nothing left to undo.")
        models = {step.model for step in plan.rows}
        with editing(author, network=bool(models & {RoadSegment, Connection})) as notices:
            open_change_set(author, undoes=change_set)
            notices += _carry_out(plan, author)
    return plan


def _carry_out(plan: UndoPlan, author: Author) -> list[Notice]:
    notices = _write_rows([step for step in plan.rows if step.action == DELETED], author)
    going = [edit for edit in plan.edits if not edit.after]
    for start in range(0, len(going), BATCH):
        batch = going[start : start + BATCH]
        log_edits(batch, author)
        Bridge.objects.filter(pk__in=[edit.pk for edit in batch]).only("pk").delete()

    staying = [edit for edit in plan.edits if edit.after]
    inspected = sorted({step.bridge_id or 0 for step in plan.rows if step.model is Inspection})
    roads = [edit.after.get("road", "") for edit in staying]
    lines = RoadLines(None if len(staying) > BATCH else roads)
    for start in range(0, len(staying), BATCH):
        notices += [notice for notice in store(staying[start : start + BATCH], author, lines) if notice.events]
    notices += _write_rows([step for step in plan.rows if step.action != DELETED], author)

    for start in range(0, len(inspected), BATCH):
        documents = tracked_documents(inspected[start : start + BATCH])
        refresh_due_dates(documents, author, RoadLines(document.get("road", "") for document in documents.values()))
    if any(step.model is RoadSegment for step in plan.rows):
        place_again()
    return list(dict.fromkeys(notices))


def _write_rows(steps: list[RowStep], author: Author) -> list[Notice]:
    notices = []
    for (model, action), group in groupby(steps, lambda step: (step.model, step.action)):
        alike = list(group)
        for start in range(0, len(alike), BATCH):
            batch = alike[start : start + BATCH]
            rows = model._default_manager.in_bulk([step.pk for step in batch])
            replaced = {pk: columns_of(row) for pk, row in rows.items()}
            _log(batch, replaced, author)
            if action == DELETED:
                model._default_manager.filter(pk__in=list(rows)).delete()
            else:
                rows = {step.pk: instance_of(model, replaced.get(step.pk, {}) | step.columns) for step in batch}
            if action == CREATED:
                model._default_manager.bulk_create(rows.values())
            elif action == UPDATED:
                for row in rows.values():
                    row.save()
            notices += [notice for row in rows.values() for notice in _notices(row, action)]
    return notices


def _log(steps: list[RowStep], replaced: dict[int, dict[str, Any]], author: Author) -> None:
    common = authorship(author)
    insert_rows(
        Change,
        (
            common
            | {"subject": step.model._meta.model_name, "subject_id": step.pk, "bridge_id": step.bridge_id}
            | {"label": step.label, "action": step.action, "diff": step.diff, "replaced": replaced.get(step.pk)}
            for step in steps
        ),
    )


def _notices(row: Any, action: str) -> list[Notice]:
    """Those that the same edit would send if it were made by hand."""
    if isinstance(row, Restriction):
        event = Event.LIFTED if action == DELETED else Event.CLOSED if row.closed else Event.POSTED
    elif isinstance(row, Survey):
        if action != DELETED:
            return []
        event = Event.SURVEY_WITHDRAWN
    elif isinstance(row, Presumption | Approval):
        event = Event.PRESUMPTION_CHANGED if isinstance(row, Presumption) else Event.APPROVAL_CHANGED
    elif hasattr(row, "bridge_id"):
        return []
    else:
        event = Event.ROAD_CHANGED
    place = (getattr(row, name, None) for name in ("km_from", "km_to"))
    return [Notice(frozenset({event}), getattr(row, "bridge_id", None), getattr(row, "road", "") or None, *place)]
