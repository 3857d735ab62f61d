"""Planning the undo of everything but bridges: restrictions, inspections, files, surveys, roads and the rest."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.apps import apps
from django.core.files.storage import default_storage
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext

from analysis import InputError
from inventory.history import Author, snapshot
from inventory.merge import merge_fields
from inventory.models import (
    Approval,
    Attachment,
    Bridge,
    Change,
    Inspection,
    Owner,
    Presumption,
    Restriction,
    RoadSegment,
)
from inventory.services.inspections import check_inspection
from inventory.services.restrictions import check_restriction
from inventory.services.undoing.plan import Left, RowStep, Since, UndoPlan, changed_since
from inventory.versions import entries_of, net_change

CREATED, UPDATED, DELETED = Change.Action.CREATED.value, Change.Action.UPDATED.value, Change.Action.DELETED.value
_CHECKS: dict[type[Model], Callable[[Any], None]] = {Restriction: check_restriction, Inspection: check_inspection}


def instance_of(model: type[Model], columns: dict[str, Any]) -> Any:
    """A column that was added since takes its default."""
    fields = [field for field in model._meta.concrete_fields if field.attname in columns]
    return model(**{field.attname: field.to_python(columns[field.attname]) for field in fields})


def plan_rows(plan: UndoPlan, subject: str, records: dict[int, Since], author: Author) -> None:
    model = apps.get_model("inventory", subject)
    standing = model._default_manager.in_bulk(list(records))
    labels, replaced = {}, {}
    # The newest first, so that each record ends with its columns from before the set.
    for pk, label, columns in plan.change_set.changes.filter(subject=subject).values_list(
        "subject_id", "label", "replaced"
    ):
        labels[pk], replaced[pk] = label, columns or {}
    redrawn = _roads_changed_since(plan) if model is RoadSegment else set()

    for pk, since in sorted(records.items()):
        step = RowStep(model, pk, since.own[0].bridge_id, labels[pk], "", _inverse(net_change(since.own)), replaced[pk])
        try:
            if _road_of(step.label) in redrawn:
                raise InputError("Its road has been imported again since. Undo that import first.")
            if model in (Approval, Presumption):
                _revoke(plan, step, standing[pk], since, author)
            elif since.own[-1].action == CREATED:
                _delete(plan, step, standing.get(pk), since)
            elif since.own[0].action == DELETED:
                _bring_back(plan, step, standing.get(pk))
            else:
                _change_back(plan, step, standing.get(pk), since)
        except InputError as cause:
            plan.left.append(Left(subject, step.label, cause))


def _inverse(diff: dict[str, list[Any]]) -> dict[str, list[Any]]:
    return {field: [now, was] for field, (was, now) in diff.items()}


def _road_of(label: str) -> str:
    return label.rpartition(" km ")[0]


def _roads_changed_since(plan: UndoPlan) -> set[str]:
    """A later file may have cut a road anew, and the old stretches would then lie over the new."""
    later = Change.objects.filter(subject="roadsegment", id__gt=plan.change_set.changes.values("id")[:1])
    roads = {pk: _road_of(label) for pk, label in later.values_list("subject_id", "label")}
    by_segment = defaultdict(list)
    for entry in entries_of(later):
        by_segment[entry.subject_id].append(entry)
    return {roads[pk] for pk, entries in by_segment.items() if net_change(entries)}


def _revoke(plan: UndoPlan, step: RowStep, row: Any, since: Since, author: Author) -> None:
    if since.own[-1].action != CREATED:
        raise InputError("What has been revoked can only be signed anew.")
    if row.revoked_on is None:
        if not (author.user and author.user.is_engineer):
            plan.refusal = gettext("Only a bridge engineer may sign or revoke this.")
        today = timezone.localdate().isoformat()
        diff = {"revoked_on": [None, today]}
        plan.rows.append(step._replace(action=UPDATED, diff=diff, columns={"revoked_on": today}))


def _delete(plan: UndoPlan, step: RowStep, row: Model | None, since: Since) -> None:
    if row is None:
        return
    if net_change(since.later):
        raise changed_since()
    if isinstance(row, Owner) and _is_in_use(row, plan):
        raise InputError("Other records refer to it.")
    plan.rows.append(step._replace(action=DELETED))


def _is_in_use(owner: Owner, plan: UndoPlan) -> bool:
    """Roads are planned first."""
    undone = {step.pk for step in plan.rows if step.model is RoadSegment}
    if set(RoadSegment.objects.filter(owner=owner.name).values_list("pk", flat=True)) - undone:
        return True
    return bool(referred_to(Owner, [owner.pk]))


def referred_to(model: type[Model], pks: list[int], but: tuple[type[Model], ...] = ()) -> set[int]:
    """Those of these records that a row of any other model links to."""
    found: set[int] = set()
    for relation in model._meta.get_fields(include_hidden=True):
        other: Any = relation.related_model
        if relation.auto_created and not relation.concrete and other not in but:
            name = relation.remote_field.name  # type: ignore[union-attr]
            found.update(other._default_manager.filter(**{f"{name}__in": pks}).values_list(name, flat=True))
    return found


def _bring_back(plan: UndoPlan, step: RowStep, row: Model | None) -> None:
    if row is not None:
        return
    columns = step.columns
    if step.model is Attachment and not default_storage.exists(columns["file"]):
        raise InputError("Its file is no longer on the disk.")
    if step.model is Owner and Owner.objects.filter(name=columns["name"]).exists():
        raise InputError("The name {value} is taken.", value=repr(columns["name"]))
    if columns.get("owner_id") and not Owner.objects.filter(pk=columns["owner_id"]).exists():
        raise InputError("Its owner is no longer on record.")
    plan.rows.append(step._replace(action=CREATED))


def _change_back(plan: UndoPlan, step: RowStep, row: Model | None, since: Since) -> None:
    if row is None:
        raise InputError("It has been deleted since.")
    if step.model is RoadSegment:
        # Whole, since its diff only outlines its line.
        plan.rows.append(step._replace(action=UPDATED, diff=step.diff or _inverse(since.own[0].diff)))
        return
    left_by_the_set = {field: was for field, (was, _) in step.diff.items()}
    wanted = {field: now for field, (_, now) in step.diff.items()}
    meanwhile = net_change(since.later)
    base = {field: was for field, (was, _) in meanwhile.items()} | left_by_the_set
    found = base | {field: now for field, (_, now) in meanwhile.items()}
    merged, conflicts = merge_fields(base, base | wanted, found)
    diff = {field: [found[field], wanted[field]] for field in wanted if merged.get(field) != found[field]}
    columns = {field: step.columns[field] for field in diff}
    if columns.get("bridge_id") and not Bridge.objects.filter(pk=columns["bridge_id"]).exists():
        raise InputError("It belongs to a bridge that the undo leaves as it is.")
    if meanwhile and (check := _CHECKS.get(step.model)):
        earlier = instance_of(step.model, columns)
        for field in columns:
            setattr(row, field, getattr(earlier, field))
        check(row)
    if conflicts:
        plan.left.append(Left(str(step.model._meta.model_name), step.label, changed_since(), conflicts))
    if diff:
        plan.rows.append(step._replace(action=UPDATED, diff=diff, columns=columns))


def inspections_after(plan: UndoPlan, bridge_id: int) -> list[dict[str, Any]]:
    """The bridge's inspections once the plan is carried out, the latest first."""
    rows = {row.pk: snapshot(row) for row in Inspection.objects.filter(bridge_id=bridge_id)}
    for step in plan.rows:
        if step.model is Inspection and step.bridge_id == bridge_id:
            rows[step.pk] = rows.get(step.pk, {}) | {field: now for field, (_, now) in step.diff.items()}
            if step.action == DELETED:
                del rows[step.pk]
    return [rows[pk] for pk in sorted(rows, key=lambda pk: (rows[pk]["inspected_on"], pk), reverse=True)]
