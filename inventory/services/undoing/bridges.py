"""Planning the undo of changes to bridges. Their other records are planned first."""

from analysis import InputError
from inventory.bridge_file import Document
from inventory.history import Author
from inventory.merge import merge
from inventory.models import Attachment, Bridge, Change, Crossing, Inspection, Restriction, StructuralUnit
from inventory.parts import IDS, counting_on, untracked
from inventory.selectors import tracked_documents
from inventory.services.bridges import require_location
from inventory.services.engineer_only import refusal
from inventory.services.grades import Grade, consistent_grade
from inventory.services.storage import BATCH, Edit
from inventory.services.undoing.plan import Left, Since, UndoPlan, changed_since
from inventory.services.undoing.rows import CREATED, DELETED, inspections_after, referred_to
from inventory.versions import net_change, rewound

_BELONGINGS = (Inspection, Restriction, Attachment)


def plan_bridges(plan: UndoPlan, records: dict[int, Since], author: Author) -> None:
    of_the_set = plan.change_set.changes
    later = Change.objects.filter(id__gt=of_the_set.values("id")[:1], subject__in=("bridge", "inspection"))
    touched_since = set(later.filter(bridge_id__in=of_the_set.values("bridge_id")).values_list("bridge_id", flat=True))
    pks = sorted(records.keys() | {step.bridge_id for step in plan.rows if step.bridge_id})
    going = {(step.model, step.pk) for step in plan.rows if step.action == DELETED}
    unmoved: set[int] = set()  # that were to go and stay, or were to be there and are not

    for start in range(0, len(pks), BATCH):
        batch = pks[start : start + BATCH]
        standing = tracked_documents(batch)
        created = {pk for pk in batch if pk in records and records[pk].own[-1].action == CREATED}
        in_use = _in_use(sorted(created), going)
        edits = []
        for pk in batch:
            current, since = standing.get(pk, {}), records.get(pk)
            try:
                if pk in created:
                    after = _deleted(current, records[pk], is_in_use=pk in in_use)
                else:
                    after = _changed_back(plan, current, since) if since else current
            except InputError as cause:
                plan.left.append(Left("bridge", _code(current, since), cause))
                after = current
            if after and current and pk in touched_since and pk not in created:
                inspections = [Grade.of_inspection(values) for values in inspections_after(plan, pk)]
                after = consistent_grade(pk, current, after, inspections)
            if untracked(after) != untracked(current):
                edits.append(Edit(pk, current, after))
            elif pk in created or not current:
                unmoved.add(pk)
        unmoved |= _add_where_the_code_is_free(plan, edits)

    _leave_rows_of(plan, unmoved)
    refusals = (refusal(edit.before, edit.after, author) for edit in plan.edits)
    plan.refusal = plan.refusal or next(filter(None, refusals), None)


def _code(current: Document, since: Since | None) -> str:
    """Of a deleted bridge, the last that it had."""
    last_change = [*since.later, *since.own][:1] if since else []
    return str((current or rewound({}, last_change)).get("code", ""))


def _in_use(pks: list[int], going: set[tuple[type, int]]) -> set[int]:
    """Those that have gained a ruling, or a record that the undo does not remove."""
    if not pks:
        return set()
    found = referred_to(Bridge, pks, but=(Change, Crossing, StructuralUnit, *_BELONGINGS))
    for model in _BELONGINGS:
        rows = model.objects.filter(bridge_id__in=pks).values_list("pk", "bridge_id")
        found.update(bridge_id for pk, bridge_id in rows if (model, pk) not in going)
    return found


def _deleted(current: Document, since: Since, *, is_in_use: bool) -> Document:
    if current and net_change(since.later).keys() - {IDS}:
        raise changed_since()
    if is_in_use:
        raise InputError("Other records refer to it.")
    return {}


def _changed_back(plan: UndoPlan, current: Document, since: Since) -> Document:
    left_by_the_set = rewound(current, since.later)
    wanted = rewound(left_by_the_set, since.own)
    if not left_by_the_set:
        return current or wanted
    if not current:
        raise InputError("It has been deleted since.")
    after, conflicts = merge(counting_on(left_by_the_set, current), counting_on(wanted, current), current)
    require_location(after)
    if conflicts:
        plan.left.append(Left("bridge", current["code"], changed_since(), conflicts))
    return after


def _add_where_the_code_is_free(plan: UndoPlan, edits: list[Edit]) -> set[int]:
    """Gives the deleted bridges that cannot come back."""
    codes = [after["code"] for _, before, after in edits if after and after["code"] != before.get("code")]
    taken = set(Bridge.objects.filter(code__in=codes).values_list("code", flat=True))
    absent = set()
    for pk, before, after in edits:
        if after.get("code") in taken and after["code"] != before.get("code"):
            cause = InputError("Another bridge already has the code {code}.", code=repr(after["code"]))
            plan.left.append(Left("bridge", (before or after)["code"], cause))
            if not before:
                absent.add(pk or 0)
            elif (renamed := after | {"code": before["code"]}) != before:
                plan.edits.append(Edit(pk, before, renamed))
        else:
            plan.edits.append(Edit(pk, before, after))
    return absent


def _leave_rows_of(plan: UndoPlan, bridge_ids: set[int]) -> None:
    """A bridge that stays keeps the closure that came with it, and one that is gone can get nothing back."""
    for step in plan.rows:
        if step.bridge_id in bridge_ids:
            cause = InputError("It belongs to a bridge that the undo leaves as it is.")
            plan.left.append(Left(str(step.model._meta.model_name), step.label, cause))
    plan.rows = [step for step in plan.rows if step.bridge_id not in bridge_ids]
