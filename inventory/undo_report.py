"""An undo's plan as plain data, for its page, the API and the command."""

from collections import Counter
from itertools import chain, islice
from typing import Any

from inventory.errors import explain
from inventory.history import action_of, difference
from inventory.parts import untracked
from inventory.services.undoing.plan import UndoPlan

MAX_LISTED = 200


def undo_report(plan: UndoPlan) -> dict[str, Any]:
    """The counts are of everything, and the lists hold the first of each."""
    counts = Counter(action_of(edit.before, edit.after) for edit in plan.edits)
    counts.update(step.action for step in plan.rows)
    of_bridges = (
        {"subject": "bridge", "label": (after or before)["code"], "action": action_of(before, after)}
        | {"diff": difference(untracked(before), untracked(after))}
        for _, before, after in plan.edits
    )
    of_rows = (
        {"subject": step.model._meta.model_name, "label": step.label, "action": step.action, "diff": step.diff}
        for step in plan.rows
    )
    return {
        "change_set": plan.change_set.pk,
        "digest": plan.digest,
        "refusal": plan.refusal,
        "restored": counts["created"],
        "changed_back": counts["updated"],
        "deleted": counts["deleted"],
        "left": len(plan.left),
        "changes": list(islice(chain(of_bridges, of_rows), MAX_LISTED)),
        "left_as_they_are": [
            {
                "subject": left.subject,
                "label": left.label,
                "cause": explain(left.cause),
                "conflicts": [
                    {"part": one.name or None, "field": one.field, "on_record": one.theirs, "earlier": one.mine}
                    for one in left.conflicts
                ],
            }
            for left in plan.left[:MAX_LISTED]
        ],
        "changed_since": sorted(plan.later_ids, reverse=True)[:MAX_LISTED],
    }
