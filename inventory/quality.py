"""What a bridge's record lacks."""

from inventory.bridge_file import Document, crossings_of, units_of


def missing_fields(document: Document) -> list[str]:
    """The fields that would let the checks work on the real structure instead of a family of possible ones."""
    crossings = crossings_of(document)
    missing = [
        "clearance_m" for crossing in crossings if crossing.get("relation") == "over" and "clearance_m" not in crossing
    ]
    if any(crossing.get("relation") != "over" for crossing in crossings):
        for unit in units_of(document):
            needed = ["design_class", "system", "scheme", "spans_m", "roadway_width_m"]
            if "girder" in unit.get("system", ""):
                needed += ["girders", "girder_spacing_m"]
            if unit.get("scheme") == "gerber":
                needed.append("hinges_m")
            missing += [field for field in needed if field not in unit]
    return list(dict.fromkeys(missing))
