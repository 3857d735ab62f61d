"""What follows a bridge when its road or km is corrected: its end km, and its pin on the map."""

from collections.abc import Collection

from inventory.bridge_file import Document, crossings_of
from inventory.parts import by_id, ids_of
from inventory.placing import FAR_M, RoadLines, distance_m

_BESIDE_M = 1000.0  # km posts and drawn lines often disagree by this much
_SLACK_KM = 0.1


def moved(before: Document, after: Document, lines: RoadLines, stated: Collection[str] = ()) -> Document:
    """`stated` names the fields that the edit gave, changed or not. They stay wherever they can still be true."""
    if not before or all(before.get(field) == after.get(field) for field in ("road", "km", "other_crossings")):
        return after
    old = by_id(before, "crossings")
    keys = ids_of(after, "crossings")
    length_km = after.get("length_m", 0) / 1000
    main, *others = (
        _with_its_end(old.get(key, {}), crossing, length_km, is_stated="km_end" in stated)
        for key, crossing in zip(keys, crossings_of(after), strict=True)
    )
    after = after | main | ({"other_crossings": others} if others else {})
    if _pin_was_left_behind(before, after, old.get(keys[0], {}), lines, is_stated="latitude" in stated):
        del after["latitude"], after["longitude"]
    return after


def _with_its_end(old: Document, new: Document, length_km: float, *, is_stated: bool) -> Document:
    if not {"km", "km_end"} <= old.keys() & new.keys() or new["km"] == old["km"] or new["km_end"] != old["km_end"]:
        return new
    extent_km = old["km_end"] - old["km"]
    if is_stated and abs(new["km_end"] - new["km"]) <= max(abs(extent_km), length_km) + _SLACK_KM:
        return new
    return new | {"km_end": max(0.0, round(new["km"] + extent_km, 6))}


def _pin_was_left_behind(
    before: Document, after: Document, old: Document, lines: RoadLines, *, is_stated: bool
) -> bool:
    """Not if the km was corrected towards the coordinates, which were then right all along."""
    pin = after.get("longitude", 0.0), after.get("latitude", 0.0)
    if pin != (before.get("longitude"), before.get("latitude")) or "road" not in old or "road" not in after:
        return False
    now = lines.position(after["road"], after["km"])
    if now is None:
        return False
    was = lines.position(old["road"], old["km"])
    allowed_m = FAR_M if is_stated or was is None else _BESIDE_M
    return distance_m(now, pin) > max(allowed_m, distance_m(was, pin) if was else 0.0)
