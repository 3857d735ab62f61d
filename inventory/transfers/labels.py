"""The names that people see for the fields that a column can be read as."""

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from inventory.importers.columns import HEADERS
from inventory.models import Bridge, Contents, Crossing, Restriction, RoadSegment, StructuralUnit

_NOT_STORED = {
    "federal_road": _("Federal road number"),
    "state": _("State (UF)"),
    "wkt": _("Geometry as WKT"),
    "address": _("Road / state / km"),
    "over_road": _("Road that it passes over"),
    "over_km": _("Km of the road that it passes over"),
    "exit_road": _("Road at its exit"),
    "exit_km": _("Km at its exit"),
    "exit_km_end": _("End km at its exit"),
    "easting": _("UTM easting"),
    "northing": _("UTM northing"),
    "utm_zone": _("UTM zone"),
    "units": _("Structural units (JSON)"),
    "other_crossings": _("Other crossings (JSON)"),
    "restrictions": _("Restrictions (JSON)"),
    "inspections": _("Inspections (JSON)"),
    "record_version": _("Version of the record"),
    "surface": _("Surface (PLAN, DUP…)"),
    "state_surface": _("Surface of the state road that it runs on"),
    "state_road": _("State road that it runs on"),
    "maintainer": _("Maintained by"),
    "source_id": _("Code of the stretch"),
}


def field_labels(contents: str) -> dict[str, str]:
    models = (StructuralUnit, Crossing, Bridge) if contents == Contents.BRIDGES else (RoadSegment,)
    stored = {
        field.name: field.verbose_name for model in (Restriction, *models) for field in model._meta.concrete_fields
    }
    return {name: capfirst(str(_NOT_STORED.get(name) or stored[name])) for name in HEADERS[contents]}
