"""Write the synthetic region of fixtures/region/. Every town, road and bridge in it is invented.

python scripts/make_region.py [FOLDER]
"""

import csv
import json
import math
import random
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
ORIGIN = (-53.6, -13.9)  # longitude, latitude
KM_PER_DEGREE = 111.195
NOTE = "Dados sintéticos de exemplo. Synthetic example data."
Point = tuple[float, float]  # km east and north of the origin
Record = dict[str, Any]

TOWNS = {
    "Alvorada do Cedro": (0, 80),
    "Campo das Garças": (62, 88),
    "Porto Seriema": (128, 82),
    "Vila Buriti": (-4, 40),
    "Santa Aroeira": (60, 42),
    "Barra do Jatobá": (125, 38),
    "Pedra Lisa": (4, -2),
    "Lagoa do Ipê": (66, -4),
    "Serra do Tatu": (122, 0),
    "Remanso Velho": (168, 56),
    "Engenho Alto": (92, -36),
    "Capão da Ema": (28, -34),
}
PLACES = TOWNS | {"junction": (36, 44)}
# Each road's bridges are of one generation. The last stretch of EX-220 is planned; its second runs on EX-010.
ROADS = {
    "EX-010": ("modern", "Vila Buriti", "junction", "Santa Aroeira", "Barra do Jatobá"),
    "EX-020": ("length only", "Alvorada do Cedro", "Campo das Garças", "Porto Seriema"),
    "EX-030": ("old", "Pedra Lisa", "Lagoa do Ipê", "Serra do Tatu"),
    "EX-101": ("modern", "Alvorada do Cedro", "Vila Buriti", "Pedra Lisa"),
    "EX-102": ("modern", "Campo das Garças", "Santa Aroeira", "Lagoa do Ipê"),
    "EX-103": ("modern", "Porto Seriema", "Barra do Jatobá", "Serra do Tatu"),
    "EX-205": ("unsurveyed", "Barra do Jatobá", "Remanso Velho"),
    "EX-210": ("modern", "Lagoa do Ipê", "Engenho Alto", "Serra do Tatu"),
    "EX-215": ("rural", "Pedra Lisa", "Capão da Ema", "Engenho Alto"),
    "EX-220": ("modern", "Alvorada do Cedro", "junction", "Santa Aroeira", "Serra do Tatu"),
}
DOCUMENTED = {
    "carrapato": ("EX-210", 12.0),
    "skew-1": ("EX-210", 60.0),
    "curved": ("EX-210", 72.0),
    "composite-40": ("EX-102", 66.0),
    "composite-14": ("EX-215", 20.0),
}
WATERS = ("Rio", "Córrego", "Ribeirão", "Riacho")
NAMES = (
    "Anta Arara Areia Baru Bugio Cagaita Capivara Cutia Jaó Lontra Mangaba Mutum "
    "Pequi Piau Sucuri Tamanduá Taquara Traíra"
)
MANNERS = ("", " Grande", " Mirim", " de Cima", " de Baixo", " do Meio")


def winding(start: Point, end: Point) -> list[Point]:
    """The same line for the same ends, so that two road numbers can share it."""
    chance = random.Random(f"{start}{end}")
    waves = [(n, chance.uniform(-1, 1) * 0.05 / n**1.1) for n in (1, 2, 3, 5, 8, 13, 21)]
    east, north = end[0] - start[0], end[1] - start[1]
    steps = round(math.hypot(east, north) * 2)
    shares = [step / steps for step in range(steps + 1)]
    sideways = [sum(size * math.sin(n * math.pi * share) for n, size in waves) for share in shares]
    return [
        (start[0] + t * east - s * north, start[1] + t * north + s * east)
        for t, s in zip(shares, sideways, strict=True)
    ]


def degrees(point: Point) -> list[float]:
    east = point[0] / KM_PER_DEGREE / math.cos(math.radians(ORIGIN[1]))
    return [round(ORIGIN[0] + east, 5), round(ORIGIN[1] + point[1] / KM_PER_DEGREE, 5)]


def road_features() -> list[Record]:
    features = []
    for road, (generation, *stops) in ROADS.items():
        km = 0.0
        for start, end in pairwise(stops):
            line = winding(PLACES[start], PLACES[end])
            shared = (start, end) == ("junction", "Santa Aroeira")
            for half in (line[: len(line) // 2 + 1], line[len(line) // 2 :]):
                km_start, km = km, round(km + sum(map(math.dist, half, half[1:])), 1)
                properties = {
                    "road": road,
                    "km_start": km_start,
                    "km_end": km,
                    "operator": "Concessionária" if generation == "unsurveyed" else "DER",
                    "municipality": min(TOWNS, key=lambda town: math.dist(TOWNS[town], half[len(half) // 2])),
                    "planned": road == "EX-220" and end == stops[-1],
                    "divided": road == "EX-010" or shared,
                    "host_road": "EX-010" if shared and road == "EX-220" else None,
                    "shared_with": "EX-220" if shared and road == "EX-010" else None,
                }
                geometry = {"type": "LineString", "coordinates": [degrees(point) for point in half]}
                features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return features


def deck(chance: random.Random, width_m: float) -> Record:
    system = chance.choice(
        ["slab", "slab", "voided_slab", "girder", "girder", "girder", "box", "composite_girder", "steel_girder"]
    )
    span_m = chance.randint(*{"slab": (6, 12), "voided_slab": (12, 18), "box": (30, 45)}.get(system, (14, 30)))
    count = chance.choice([1, 1, 1, 2, 3, 3, 4])
    scheme = (
        "simple"
        if count == 1 or system in ("composite_girder", "steel_girder")
        else chance.choice(["simple", "continuous"])
    )
    spans_m = [
        round(span_m * 0.8) if scheme == "continuous" and count > 2 and n in (0, count - 1) else span_m
        for n in range(count)
    ]
    overhang_m = round(span_m / 5) if system == "girder" and count == 1 and chance.random() < 0.5 else 0
    record: Record = {"system": system, "scheme": scheme, "spans_m": spans_m, "cantilevers_m": [overhang_m] * 2}
    if system == "girder" and scheme == "continuous" and count == 3:
        record |= {"scheme": "gerber", "hinges_m": [spans_m[0] + 3, spans_m[0] + span_m - 3]}
    if "girder" in system:
        girders = chance.choice([2, 2, 4, 5])
        record |= {"girders": girders, "girder_spacing_m": round(width_m / girders * (1.1 if girders == 2 else 1), 1)}
    widths = {"deck_width_m": width_m, "roadway_width_m": round(width_m - (0.8 if width_m > 10 else 1.8), 1)}
    return (
        record | widths | {"length_m": sum(spans_m) + 2 * overhang_m, "skew_deg": chance.choice([0, 0, 0, 0, 10, 15])}
    )


def structure(chance: random.Random, generation: str) -> Record:
    if generation == "length only":
        return {"length_m": chance.choice([8, 10, 12, 15, 18, 22, 26, 30, 36, 42]), "design_class": "TB-45"}
    year = chance.randint(*{"modern": (1988, 2022), "old": (1961, 1984), "rural": (1948, 1975)}[generation])
    record = deck(chance, {"modern": 12.8, "old": 10.0, "rural": 8.3}[generation]) | {"year_built": year}
    record["inspected_on"] = (
        f"{chance.choice([2021, 2024, 2025, 2025, 2025])}-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}"
    )
    if generation == "modern":
        return record | {"design_class": "TB-450" if year > 2014 else "TB-45", "condition": chance.choice([3, 4, 4, 5])}
    classes = ["TB-36", "TB-36", None] if generation == "old" else ["TB-24", "TB-24", "TB-12", "TB-30", None]
    record |= {"design_class": chance.choice(classes), "condition": chance.choice([2, 3, 3, 3, 4, 4])}
    few = {name: record[name] for name in ("length_m", "design_class", "year_built", "condition", "inspected_on")}
    if generation == "rural" and chance.random() < 0.35:
        system = chance.choice(["timber", "timber", "arch", "truss", "frame"])
        return few | {"system": system, "posted_limit_t": 16 if system == "timber" else None}
    # The old road's records stop short of settling a heavy trip either way.
    return record if generation == "rural" and chance.random() < 0.5 else few


def landmarks() -> list[Record]:
    """The bridges that the demo's trips turn on, and one of each unusual kind of record."""
    old = {"system": "girder", "scheme": "simple", "girders": 2, "girder_spacing_m": 5.2, "cantilevers_m": [0, 0]}
    old |= {"deck_width_m": 10, "roadway_width_m": 8.2, "skew_deg": 0, "condition": 3, "inspected_on": "2025-03-12"}
    weak = old | {"design_class": "TB-24", "year_built": 1957, "spans_m": [28, 28], "length_m": 56}
    marginal = old | {"design_class": "TB-36", "year_built": 1972, "spans_m": [30], "length_m": 30}
    wide = {"deck_width_m": 12.8, "roadway_width_m": 12, "design_class": "TB-45", "year_built": 1996, "skew_deg": 0}
    wide |= {"cantilevers_m": [0, 0]}
    slab = wide | {"system": "slab", "scheme": "simple", "spans_m": [10, 10], "length_m": 20}
    box = wide | {"system": "box", "scheme": "continuous", "spans_m": [32, 40, 32], "length_m": 104}
    units = [slab | {"name": "Acesso norte"}, box | {"name": "Vão central"}, slab | {"name": "Acesso sul"}]
    beneath = [
        {"road": "EX-010", "km": 64.9, "relation": "over", "direction": direction, "clearance_m": clearance_m}
        for direction, clearance_m in (("increasing", 5.6), ("decreasing", 4.9))
    ]
    closure = {"closed": True, "starts_on": "2025-01-21", "reason": "Erosão no encontro"}
    ruined = {"length_m": 24, "system": "arch", "condition": 1, "inspected_on": "2025-01-20", "restrictions": [closure]}
    viaduct = slab | {"kind": "viaduct", "condition": 4, "other_crossings": beneath}
    records = [
        {"code": code, "name": name, "road": road, "km": km} | values
        for code, name, road, km, values in (
            ("PONTE-VELHA", "Ponte Velha do Rio Seriema", "EX-102", 22.0, weak),
            ("JATOBA", "Ponte do Jatobá", "EX-103", 62.0, marginal),
            ("CEDRO", "Travessia do Rio do Cedro", "EX-101", 18.0, {"length_m": 144, "condition": 4, "units": units}),
            ("AROEIRA", "Viaduto de Santa Aroeira", "EX-102", 46.4, viaduct),
            ("ENGENHO", "Ponte do Engenho", "EX-215", 84.0, ruined),
            ("ANTIGA", "Ponte do antigo traçado", "EX-215", 140.0, {"length_m": 9}),
        )
    ]
    for name, (road, km) in DOCUMENTED.items():
        record = json.loads((FIXTURES / "bridges" / f"{name}.json").read_text("utf-8"))
        records.append(
            record
            | {
                "road": road,
                "km": km,
                "condition": 5,
                "notes": f"{record['notes']} Its place and grade here are synthetic.",
            }
        )
    return [{"kind": "bridge", "relation": "carries", "notes": NOTE} | record for record in records]


def bridges(features: list[Record]) -> list[Record]:
    chance, records = random.Random(7188), landmarks()
    names = [f"{water} {name}{manner}" for water in WATERS for name in NAMES.split() for manner in MANNERS]
    chance.shuffle(names)
    for stretch in (feature["properties"] for feature in features):
        road, km, generation = stretch["road"], stretch["km_start"], ROADS[stretch["road"]][0]
        if generation == "unsurveyed" or stretch["planned"] or stretch["host_road"]:
            continue
        while (km := round(km + chance.uniform(1.2, 4.6), 2)) < stretch["km_end"] - 0.5:
            if any(record["road"] == road and abs(record["km"] - km) < 0.5 for record in records):
                continue
            record = {"code": f"OAE-{len(records):04}", "road": road, "km": km, "owner": "DER", "notes": NOTE}
            if chance.random() < 0.07:
                record |= {"name": f"Passarela do km {km:.0f}", "kind": "footbridge", "relation": "over"}
                records.append(record | {"clearance_m": chance.choice([5.0, 5.5, 5.5, 6.0])})
                continue
            record |= {"name": f"Ponte sobre o {names.pop()}", "kind": "bridge", "relation": "carries"} | structure(
                chance, generation
            )
            if record.get("condition") and generation == "modern":
                grades = {
                    "inspected_on": record["inspected_on"],
                    "grade": record["condition"],
                    "durability_grade": min(5, record["condition"] + 1),
                }
                record["inspections"] = [grades]
            records.append({name: value for name, value in record.items() if value is not None})
    return sorted(records, key=lambda record: (record["road"], record["km"]))


def lines(records: list[Record]) -> str:
    return ",\n".join(json.dumps(record, ensure_ascii=False) for record in records)


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    features = road_features()
    collection = f'{{"type": "FeatureCollection", "name": "{NOTE}", "features": [\n{lines(features)}\n]}}\n'
    (folder / "roads.geojson").write_text(collection, "utf-8")
    (folder / "bridges.json").write_text(f"[\n{lines(bridges(features))}\n]\n", "utf-8")
    with (folder / "towns.csv").open("w", encoding="utf-8", newline="") as stream:
        rows = [("name", "longitude", "latitude"), *((name, *degrees(point)) for name, point in TOWNS.items())]
        csv.writer(stream, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else FIXTURES / "region")
