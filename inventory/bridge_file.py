"""A bridge as one JSON document: what bridge files hold, services take, exports write and history compares.

The main address and a lone unit's fields stand at the top level. Further addresses go in `other_crossings`; a bridge
of several structural units lists them all in `units`. An unknown field is absent.
"""

import dataclasses
import difflib
import json
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import partial
from typing import Any

from analysis import InputError, Structure
from analysis.capacity.details import read_details
from analysis.capacity.sense import impossibilities
from analysis.codes import class_name
from analysis.errors import number
from analysis.structure import RANGES
from inventory.addresses import parse_km, road_name
from inventory.choices import Direction, Kind, RatingLevel, RatingMethod, Relation
from inventory.records import BridgeRecord, CrossingRecord, RatingRecord, RestrictionRecord, UnitRecord
from inventory.text import quoted, storable

Document = dict[str, Any]
Cleaner = Callable[[str, Any], Any]

MAX_PARTS = 100
MAX_DETAILS_BYTES = 200_000
MAX_RATING_FACTOR = 10  # so that tonnes are seldom taken for a factor
MAX_SOURCE = 200
STRUCTURE_FIELDS = tuple(field.name for field in dataclasses.fields(Structure) if field.name != "deck")
UNIT_FIELDS = (*STRUCTURE_FIELDS, "details")
ONE_UNIT_FIELDS = ("spans_m", "cantilevers_m", "hinges_m", "stiffness", "details")  # which units do not share
CROSSING_FIELDS = ("road", "km", "km_end", "relation", "direction", "clearance_m")
OWN_FIELDS = (
    *("code", "name", "kind", "owner", "municipality", "latitude", "longitude", "length_m"),
    *("condition", "inspected_on", "posted_limit_t", "ratings", "notes"),
)
FIELDS = tuple(dict.fromkeys((*OWN_FIELDS, *CROSSING_FIELDS, *UNIT_FIELDS, "units", "other_crossings")))
LIMITS = {
    "latitude": (-90.0, 90.0),
    "longitude": (-180.0, 180.0),
    "clearance_m": (1.0, 200.0),
    "posted_limit_t": (0.1, 2000.0),
    "length_m": RANGES["length_m"],
}


def _text(field: str, value: Any, *, most: int) -> str:
    if isinstance(value, int) and not isinstance(value, bool):
        value = str(value)
    if not isinstance(value, str) or len(value) > most or not storable(value):
        raise InputError("{field} must be text of at most {most} characters.", field=field, most=most)
    return value.strip() if field == "notes" else " ".join(value.split())


def _choice(field: str, value: Any, *, choices: list[str]) -> str:
    if value not in choices:
        raise InputError(
            "{field} must be one of {choices}, not {value}.",
            field=field,
            choices=", ".join(choices),
            value=quoted(value),
        )
    return str(value)


def _condition(field: str, value: Any) -> int:
    if not number(field, value, 0, 5).is_integer():
        raise InputError("{field} must be a whole number, not {value}.", field=field, value=value)
    return int(value)


def _day(field: str, value: Any) -> str:
    try:
        day = value if type(value) is date else date.fromisoformat(value)
    except (TypeError, ValueError):
        raise InputError("{field} must be a date such as 2024-03-31.", field=field) from None
    # A day's grace, for time zones.
    if day.year < 1800 or (day - date.today()).days > 1:
        raise InputError("{field} cannot be {value}: it must be a past date.", field=field, value=day)
    return day.isoformat()


_RATING_CLEANERS: dict[str, Cleaner] = {
    "vehicle": lambda field, value: class_name(str(value)[:40]),
    "factor": partial(number, low=0, high=MAX_RATING_FACTOR),
    "level": partial(_choice, choices=RatingLevel.values),
    "method": partial(_choice, choices=RatingMethod.values),
    "rated_on": _day,
    "grade": _condition,
    "source": partial(_text, most=MAX_SOURCE),
}


def _ratings(field: str, value: Any) -> list[Document] | None:
    """At most one for each vehicle and level, and always in the same order."""
    ratings: dict[tuple[str, str], Document] = {}
    for given in map(_known, _parts({field: value}, field, tuple(_RATING_CLEANERS))):
        rating = _known({name: clean(name, given[name]) for name, clean in _RATING_CLEANERS.items() if name in given})
        if not rating.keys() >= {"vehicle", "factor", "level"}:
            raise InputError("A load rating needs a vehicle, a factor and a level.")
        if ratings.setdefault((rating["vehicle"], rating["level"]), rating) is not rating:
            raise InputError("The bridge has two ratings for {vehicle} at the same level.", vehicle=rating["vehicle"])
    return [ratings[key] for key in sorted(ratings)] or None


CLEANERS: dict[str, Cleaner] = {
    **{field: partial(number, low=low, high=high) for field, (low, high) in LIMITS.items()},
    "code": partial(_text, most=64),
    "name": partial(_text, most=200),
    "owner": partial(_text, most=120),
    "municipality": partial(_text, most=120),
    "notes": partial(_text, most=5000),
    "road": lambda field, value: road_name(_text(field, value, most=200)),
    "km": lambda field, value: parse_km(value, field),
    "km_end": lambda field, value: parse_km(value, field),
    "kind": partial(_choice, choices=Kind.values),
    "relation": partial(_choice, choices=Relation.values),
    "direction": partial(_choice, choices=Direction.values),
    "condition": _condition,
    "inspected_on": _day,
    "ratings": _ratings,
}


def cleaned(values: Mapping[str, Any], stored: Document | None = None) -> Document:
    """The one form of a bridge document. Raises InputError on the first thing that cannot be true.

    Impossible capacity data that the `stored` document already has may stay: every check refers it to an engineer.
    """
    document = _well_formed(values)
    if faults := _impossible_data(document):
        already_stored = _impossible_data(stored) if stored else {}
        for key, error in faults.items():
            if key not in already_stored:
                raise error
    return document


def _impossible_data(document: Document) -> dict[tuple[str, str], InputError]:
    """By the field that each names, and its reason."""
    faults: dict[tuple[str, str], InputError] = {}
    for unit in units_of(document):
        if unit.get("details", {}).keys() - {"deck"}:
            structure = structure_of(unit)
            for errors in impossibilities(read_details(unit["details"], structure), structure).values():
                faults |= {(str(error.values["field"]), error.template): error for error in errors}
    return faults


def _well_formed(values: Mapping[str, Any]) -> Document:
    _refuse_unknown(values, FIELDS)
    document = _fields(values, OWN_FIELDS) | _crossing(values)
    if ("latitude" in document) != ("longitude" in document):
        raise InputError("latitude and longitude go together: give both or neither.")
    others = [_crossing(crossing) for crossing in _parts(values, "other_crossings", CROSSING_FIELDS)]
    if any("road" not in crossing or "km" not in crossing for crossing in others):
        raise InputError("Each of other_crossings needs a road and a km.")
    if others:
        document["other_crossings"] = others
    units = _parts(values, "units", ("name", *UNIT_FIELDS))
    shared = _known({field: values[field] for field in UNIT_FIELDS if field in values})
    if len(units) <= 1:
        return document | _unit(shared | _known(units[0] if units else {}))
    shared.pop("length_m", None)
    return document | {"units": [_fields(unit, ["name"]) | _unit(shared | _known(unit)) for unit in units]}


def revised(document: Document, changes: Mapping[str, Any]) -> Document:
    """With these fields replaced; None makes one unknown. A structural field at the top level sets every unit's."""
    stored = document
    if "units" in changes:
        # The length is the bridge's own, whatever becomes of its units.
        was_alone = "units" not in document and len(_parts(changes, "units", ("name", *UNIT_FIELDS))) == 1
        is_cleared = was_alone and changes["units"][0].get("length_m", 0) is None
        kept = () if is_cleared else ("length_m",)
        document = {field: value for field, value in document.items() if field not in UNIT_FIELDS or field in kept}
    elif "units" in document:
        shared = {field: changes[field] for field in UNIT_FIELDS if field in changes and field != "length_m"}
        document = document | {"units": [unit | shared for unit in document["units"]]}
    return cleaned(document | dict(changes), stored)


def crossings_of(document: Document) -> list[Document]:
    main = {field: document[field] for field in CROSSING_FIELDS if field in document}
    return [main, *document.get("other_crossings", ())]


def units_of(document: Document) -> list[Document]:
    return document.get("units") or [{field: document[field] for field in UNIT_FIELDS if field in document}]


def assembled(own: Document, crossings: list[Document], units: list[Document]) -> Document:
    """The inverse of `crossings_of` and `units_of`, for parts that are already clean."""
    main, *others = [_without_defaults(_known(crossing)) for crossing in crossings]
    document = _known(own) | main | ({"other_crossings": others} if others else {})
    return document | ({"units": [_known(unit) for unit in units]} if len(units) > 1 else _known(units[0]))


def structure_of(unit: Mapping[str, Any]) -> Structure:
    values = {field: unit[field] for field in STRUCTURE_FIELDS if field in unit}
    if isinstance(details := unit.get("details"), dict) and details.get("deck") is not None:
        values["deck"] = details["deck"]
    return Structure(**values)


def record_of(
    document: Document, pk: int | None = None, restrictions: Iterable[RestrictionRecord] = ()
) -> BridgeRecord:
    """What the checks take, from a clean document."""
    posted = [RestrictionRecord(max_gross_t=document["posted_limit_t"])] if "posted_limit_t" in document else []
    plain = ("name", "kind", "latitude", "longitude", "length_m", "condition")
    return BridgeRecord(
        code=document["code"],
        id=pk,
        inspected_on=date.fromisoformat(document["inspected_on"]) if "inspected_on" in document else None,
        crossings=tuple(CrossingRecord(**crossing) for crossing in crossings_of(document)),
        units=tuple(UnitRecord(structure_of(u), u.get("name"), u.get("details", {})) for u in units_of(document)),
        restrictions=(*posted, *restrictions),
        ratings=tuple(map(RatingRecord.from_json, document.get("ratings", ()))),
        **{field: document.get(field) for field in plain},
    )


def record_from_file(values: Mapping[str, Any], code: str = "bridge") -> BridgeRecord:
    """The record of a bridge file's contents, with no database. `code` serves if the file has none."""
    if not isinstance(values, Mapping):
        raise InputError("A bridge file must hold one JSON object.")
    return record_of({"code": code} | cleaned(values))


def _known(values: Mapping[str, Any]) -> Document:
    return {field: value for field, value in values.items() if value is not None and value != ""}


def _fields(values: Mapping[str, Any], names: Iterable[str]) -> Document:
    given = _known({field: values[field] for field in names if field in values})
    return _known({field: CLEANERS[field](field, value) for field, value in given.items()})


def _without_defaults(crossing: Document) -> Document:
    for field, default in (("relation", "unknown"), ("direction", "both")):
        if crossing.get(field) == default:
            del crossing[field]
    return crossing


def _crossing(values: Mapping[str, Any]) -> Document:
    return _without_defaults(_fields(values, CROSSING_FIELDS))


def _unit(values: Document) -> Document:
    if "design_class" in values:
        values = values | {"design_class": class_name(str(values["design_class"])[:40])}
    structure = structure_of(values)
    unit = {field: _plain(getattr(structure, field)) for field in STRUCTURE_FIELDS if field in values}
    if details := _details(values.get("details", {}), structure):
        unit["details"] = details
    return unit


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, str) else value


def _details(details: Any, structure: Structure) -> Document:
    if details == {}:
        return {}
    try:
        text = json.dumps(details, allow_nan=False, ensure_ascii=False)
    except (TypeError, ValueError, RecursionError):
        text = ""
    fits = 0 < len(text) <= MAX_DETAILS_BYTES and "\\u0000" not in text and storable(text)
    if not isinstance(details, dict) or not fits:
        raise InputError("details must be a JSON object of at most {most} bytes.", most=MAX_DETAILS_BYTES)
    details = _known(json.loads(text))
    if details.keys() - {"deck"}:
        read_details(details, structure)
    return details


def _parts(values: Mapping[str, Any], field: str, names: tuple[str, ...]) -> list[Document]:
    parts = [] if values.get(field) in (None, "") else values[field]
    if not isinstance(parts, list | tuple) or len(parts) > MAX_PARTS or not all(isinstance(p, dict) for p in parts):
        raise InputError("{field} must be a list of at most {most} objects.", field=field, most=MAX_PARTS)
    for part in parts:
        _refuse_unknown(part, names)
    return list(parts)


def _refuse_unknown(values: Mapping[str, Any], names: tuple[str, ...]) -> None:
    # A misspelt limit must not pass for an absent one.
    for field in sorted(values.keys() - names):
        if close := difflib.get_close_matches(field[:40].lower(), names, 1):
            raise InputError("{field} is not a field of a bridge. Is it {close}?", field=quoted(field), close=close[0])
        raise InputError("{field} is not a field of a bridge.", field=quoted(field))
