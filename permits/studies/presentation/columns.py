"""How a bridge appears in any study: in a result's rows, in a table and on the map."""

from collections.abc import Callable, Iterable
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext

from inventory.network.messages import local_km
from inventory.records import BridgeRecord
from permits.studies.presentation.layout import Column, Row, figure
from permits.wording.words import field_label, verdict_label


def bridge_row(bridge: BridgeRecord) -> Row:
    return {name: getattr(bridge, name) for name in ("id", "code", "name", "road", "km", "longitude", "latitude")}


def bridge_url(row: Row) -> str:
    return reverse("bridge-detail", args=[row["id"]])


def bridge_label(row: Row) -> str:
    return row["name"] or row["code"]


def bridge_columns() -> list[Column]:
    return [
        Column("code", gettext("Code"), link=bridge_url),
        Column("name", gettext("Name")),
        Column("road", gettext("Road")),
        figure("km", gettext("Km"), local_km),
    ]


def verdict_column(key: str, label: str) -> Column:
    return Column(key, label, verdict_label, tone=str)


def fields_text(fields: Iterable[str]) -> str:
    return ", ".join(map(field_label, fields))


def stops(rows: Iterable[Row], verdict: Callable[[Row], str], text: Callable[[Row], str]) -> dict[str, Any] | None:
    """Those that have a place on the map."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [round(row["longitude"], 6), round(row["latitude"], 6)]},
            "properties": {
                "verdict": verdict(row),
                "title": bridge_label(row),
                "text": text(row),
                "url": bridge_url(row),
            },
        }
        for row in rows
        if row["longitude"] is not None
    ]
    return {"type": "FeatureCollection", "features": features} if features else None
