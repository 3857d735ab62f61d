"""Assumptions, conditions and remedies in a result: as sentences, and as the codes that can be worded again."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from permits.engine.findings import Finding, Note

_RANGED = {"spans", "roadway", "dead_load", "margin"}


def distinct(notes: Iterable[Note]) -> list[Note]:
    return list(dict.fromkeys(notes))


def coded(assumptions: Sequence[Note], conditions: Sequence[Note], remedy: Note | None) -> dict[str, Any]:
    return {
        "assumptions": [note.as_dict() for note in assumptions],
        "conditions": [note.as_dict() for note in conditions],
        "remedy": remedy and remedy.as_dict(),
    }


def worded(notes: Mapping[str, Any]) -> dict[str, Any]:
    """The sentences of what `coded` gives, with the codes."""
    sentences = {key: [Note(**note).message for note in notes[key]] for key in ("assumptions", "conditions")}
    return sentences | {"remedy": notes["remedy"] and Note(**notes["remedy"]).message, "notes": notes}


def bridge_assumptions(result: Mapping[str, Any]) -> list[tuple[Note, int]]:
    """What the bridges of a trip's result assume, each with how many do. Ranges are widened to cover them all."""
    merged: dict[object, tuple[Note, set[int]]] = {}
    for index, bridge in enumerate(result["bridges"]):
        for stored in bridge["notes"]["assumptions"]:
            values = {key: value for key, value in stored["values"].items() if key != "structural_unit"}
            note = Note(stored["code"], values)
            key = note.code if note.code in _RANGED else note
            before, users = merged.get(key, (note, set()))
            if note.code in _RANGED:
                values = {
                    k: (min if k.startswith(("min", "low")) else max)(v, before.values[k]) for k, v in values.items()
                }
            merged[key] = Note(note.code, values), users | {index}
    return [(note, len(users)) for note, users in merged.values() if not note.code.startswith("presumed")]


def reword(result: Mapping[str, Any]) -> dict[str, Any]:
    """A stored result, of a trip or of one bridge, with sentences in the active language. Nothing is computed again."""
    return {
        **result,
        **worded(result["notes"]),
        "findings": [Finding.from_dict(finding).as_dict() for finding in result["findings"]],
        **({"bridges": [reword(bridge) for bridge in result["bridges"]]} if "bridges" in result else {}),
    }
