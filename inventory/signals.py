"""How the cadastre tells higher layers that earlier decisions may no longer hold."""

from dataclasses import dataclass
from enum import StrEnum

from django.dispatch import Signal


class Event(StrEnum):
    ADDED = "added"
    MOVED = "moved"  # its crossings changed
    CLOSED = "closed"
    POSTED = "posted"  # a limit or a clearance was set or lowered
    LIFTED = "lifted"  # a restriction was deleted
    DOWNGRADED = "downgraded"
    CONDITION_CHANGED = "condition_changed"  # for better or worse
    STRUCTURE_CHANGED = "structure_changed"
    PRESUMPTION_CHANGED = "presumption_changed"
    APPROVAL_CHANGED = "approval_changed"
    ROAD_CHANGED = "road_changed"
    SURVEY_WITHDRAWN = "survey_withdrawn"


@dataclass(frozen=True)
class Notice:
    """About one bridge; or else a stretch, a whole road (no km), or every road (no road)."""

    events: frozenset[Event]
    bridge_id: int | None = None
    road: str | None = None
    km_from: float | None = None
    km_to: float | None = None


# Sent inside every writing transaction, with `author`, `change_ids` and `notices`. The range `change_ids` holds all
# the history that it left, from which `inventory.network.touched` finds its places. The list of notices, which may be
# empty, only tells other programs of the main events.
cadastre_changed = Signal()
