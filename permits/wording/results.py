"""The assumptions of a trip's bridges, gathered so that each is printed once."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import ngettext

from permits.engine.findings import Note
from permits.engine.repeats import once_each

# These give ranges that differ from bridge to bridge.
_RANGED = {"spans", "roadway", "dead_load", "margin", "allowance"}


def bridge_assumptions(result: Mapping[str, Any]) -> list[tuple[Note, int]]:
    """What the bridges of a trip's result assume, each with how many do. Ranges are widened to cover them all."""
    notes: dict[object, Note] = {}
    bridges: dict[object, set[str]] = {}
    for bridge in once_each(result["bridges"]):
        for stored in bridge["notes"]["assumptions"]:
            note = Note(**stored).of_whole_bridge()
            if note.is_presumption:
                continue
            key = note.code if note.code in _RANGED else note
            if note.code in _RANGED and key in notes:
                note = _widened(notes[key], note)
            notes[key] = note
            bridges.setdefault(key, set()).add(bridge["code"])
    return [(note, len(bridges[key])) for key, note in notes.items()]


def _widened(one: Note, other: Note) -> Note:
    values = {}
    for name, value in other.values.items():
        outer = min if name.startswith(("min", "low")) else max
        values[name] = outer(value, one.values.get(name, value))
    return Note(other.code, values)


def assumption_lines(result: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """A trip's assumptions, each once: those that somebody chose, and those that the checks made for want of data."""
    chosen: list[str] = []
    made: list[str] = []
    for stored in result["notes"]["assumptions"]:
        note = Note(**stored)
        is_chosen = note.is_presumption or note.code == "overrides"
        (chosen if is_chosen else made).append(note.message)
    for note, count in bridge_assumptions(result) if "bridges" in result else ():
        structures = ngettext("{count} structure", "{count} structures", count).format(count=count)
        made.append(f"{note.message} ({structures})")
    return chosen, made
