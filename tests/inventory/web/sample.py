"""A synthetic cadastre small enough to know by heart. SP-901 runs due east along 22° S, a degree in 100 km."""

from datetime import date, timedelta
from io import BytesIO
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image
from shapely import LineString

from accounts.models import User
from inventory import services
from inventory.importers.roads import import_segments

COMMAND = services.Author.command()
MARKUP = '<img src=x onerror="alert(1)"> & Cia'
ROADS = [
    {"road": "SP-901", "km_start": 0, "km_end": 50, "municipality": "São Brás", "line": [(-48, -22), (-47.5, -22)]},
    {"road": "SP-901", "km_start": 50, "km_end": 100, "municipality": "Ipê", "line": [(-47.5, -22), (-47, -22)]},
    {"road": "BR-900/MG", "km_start": 0, "km_end": 40, "municipality": "Ipê", "line": [(-47.2, -22.2), (-47.2, -21.8)]},
]
COMPLETE = {
    **{"design_class": "TB-36", "system": "girder", "scheme": "simple", "spans_m": [24], "cantilevers_m": [6, 6]},
    **{"length_m": 36, "deck_width_m": 10, "roadway_width_m": 8.2, "girders": 2, "girder_spacing_m": 5.2},
}
BRIDGES = {
    "whole": {"name": "Ponte do Açaí", "road": "SP-901", "km": 10, "kind": "bridge", "relation": "carries", **COMPLETE},
    "bare": {"name": MARKUP, "road": "SP-901", "km": 60, "length_m": 20, "relation": "carries", "condition": 0},
    "twin": {"road": "SP-901", "km": 60, "design_class": "TB-45", "posted_limit_t": 30, "relation": "carries"},
    "flyover": {
        **{"name": "Viaduto Três Irmãs", "road": "BR-900/MG", "km": 20, "kind": "viaduct", "design_class": "TB-45"},
        "other_crossings": [{"road": "SP-901", "km": 80, "relation": "over", "clearance_m": 5.2}],
    },
    "lost": {"road": "SP-901", "km": 500, "relation": "over", "length_m": 50},
}


def photo():
    picture = BytesIO()
    Image.new("RGB", (960, 600), "teal").save(picture, "PNG")
    return SimpleUploadedFile("deck.png", picture.getvalue())


def user(role):
    return User.objects.get_or_create(username=role, defaults={"role": role})[0]


def load():
    """The bridges by code, with `whole`'s inspection, photo and drawing, and a closure of SP-901 km 75 to 85."""
    segments = [{**road, "geometry": LineString(road["line"])} for road in ROADS]
    import_segments([{k: v for k, v in segment.items() if k != "line"} for segment in segments], author=COMMAND)
    author = services.Author(user("engineer"))
    made = {
        code: services.create_bridge(values={"code": code, **values}, author=author) for code, values in BRIDGES.items()
    }
    whole = made["whole"]
    inspection = {"bridge": whole, "inspected_on": date(2015, 3, 4), "grade": 4, "notes": "Secret crack"}
    closure = {"road": "SP-901", "km_from": 75, "km_to": 85, "closed": True, "reason": "Flood"}
    ended = {"bridge": whole, "max_gross_t": 20, "ends_on": timezone.localdate() - timedelta(days=1)}
    drawing = SimpleUploadedFile("secret-plan.pdf", b"%PDF-1.4")
    return SimpleNamespace(
        **made,
        inspection=services.save_inspection(values=inspection, author=author),
        closure=services.save_restriction(values=closure, author=author),
        ended=services.save_restriction(values=ended, author=author),
        survey=services.declare_survey(values={"road": "SP-901", "km_from": 0, "km_to": 70}, author=author),
        photo=services.add_attachment(whole, file=photo(), kind="photo", author=author),
        drawing=services.add_attachment(whole, file=drawing, kind="drawing", author=author),
    )
