"""How bridges, stretches and requests appear in any study's tables and on its map."""

from collections.abc import Callable, Iterable

from django.urls import reverse
from django.utils.translation import gettext

from inventory.network.messages import local_km
from permits.studies.presentation.layout import Column, number_column
from permits.studies.services.calculation import Json, Row
from permits.wording.words import verdict_label


def bridge_url(row: Row) -> str:
    return reverse("bridge-detail", args=[row["id"]])


def request_url(row: Row) -> str:
    return reverse("request-detail", args=[row["request"]])


def bridge_label(row: Row) -> str:
    return row["name"] or row["code"]


def bridge_columns(link: Callable[[Row], str] = bridge_url) -> list[Column]:
    return [
        Column("code", gettext("Code"), link=link),
        Column("name", gettext("Name")),
        Column("road", gettext("Road")),
        number_column("km", gettext("Km"), local_km),
    ]


def stretch_columns() -> list[Column]:
    return [
        Column("road", gettext("Road")),
        number_column("km_from", gettext("From km"), local_km),
        number_column("km_to", gettext("To km"), local_km),
    ]


def verdict_column(key: str, label: str) -> Column:
    return Column(key, label, verdict_label, tone=str)


def map_points(rows: Iterable[Row], *, verdict: Callable[[Row], str], text: Callable[[Row], str]) -> Json | None:
    """As GeoJSON, the bridges that have coordinates. None if there are none."""
    features = []
    for row in rows:
        if row["longitude"] is None:
            continue
        point = {"type": "Point", "coordinates": [round(row["longitude"], 6), round(row["latitude"], 6)]}
        properties = {"verdict": verdict(row), "title": bridge_label(row), "text": text(row), "url": bridge_url(row)}
        features.append({"type": "Feature", "geometry": point, "properties": properties})
    return {"type": "FeatureCollection", "features": features} if features else None
