"""A result's JSON in its two forms: stored, with codes and numbers alone, and shown, with sentences beside them."""

from collections.abc import Mapping, Sequence
from typing import Any

from permits.engine.findings import Finding, Note
from permits.engine.repeats import first_alike


def stored_notes(assumptions: Sequence[Note], conditions: Sequence[Note], remedy: Note | None) -> dict[str, Any]:
    return {
        "assumptions": [note.as_dict() for note in assumptions],
        "conditions": [note.as_dict() for note in conditions],
        "remedy": remedy.as_dict() if remedy else None,
    }


def shown_notes(notes: Mapping[str, Any]) -> dict[str, Any]:
    """The sentences of what `stored_notes` gives, with the codes."""
    return {
        "assumptions": [Note(**note).message for note in notes["assumptions"]],
        "conditions": [Note(**note).message for note in notes["conditions"]],
        "remedy": Note(**notes["remedy"]).message if notes["remedy"] else None,
        "notes": notes,
    }


def reword(result: Mapping[str, Any]) -> dict[str, Any]:
    """A stored result, of a trip or of one bridge, with sentences in the active language. Nothing is computed again."""
    shown = {**result, **shown_notes(result["notes"])}
    shown["findings"] = [Finding.from_dict(finding).as_dict() for finding in result["findings"]]
    if "bridges" in result:
        shown["bridges"] = _reword_bridges(result["bridges"])
    return shown


def _reword_bridges(bridges: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    worded: list[dict[str, Any]] = []
    for index, (bridge, first) in enumerate(zip(bridges, first_alike(bridges), strict=True)):
        worded.append(reword(bridge) if first == index else worded[first] | {"met_at": bridge["met_at"]})
    return worded
