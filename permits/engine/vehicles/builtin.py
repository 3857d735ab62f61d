"""The vehicles that can be named instead of described, at their legal axle loads."""

from permits.engine.vehicles.parsing import parse_vehicle
from permits.engine.vehicles.spec import VehicleSpec

_TANDEM = (8.5, 8.5)
_TRIDEM = (8.5, 8.5, 8.5)
_NINE_AXLES = (6, *[8.5] * 8)


def _truck(
    name: str, units: int, length_m: float, loads_t: tuple[float, ...], spacings_m: tuple[float, ...], **more: object
) -> VehicleSpec:
    usual = {"width_m": 2.6, "height_m": 4.4, "front_overhang_m": 1.3, "gauge_m": 2.0, "cargo": "general"}
    axles = {"axle_loads_t": loads_t, "spacings_m": spacings_m, "tyres": [2 if load <= 6 else 4 for load in loads_t]}
    return parse_vehicle(
        {"name": name, "units": units, "length_m": length_m, "spacings_assumed": True, **usual, **axles, **more}
    )


def _crane(name: str, length_m: float, spacings_m: tuple[float, ...]) -> VehicleSpec:
    axles = len(spacings_m) + 1
    size = {"width_m": 3.0, "height_m": 4.0, "gauge_m": 2.5, "front_overhang_m": 4.0, "tyres": [2] * axles}
    kind = {"kind": "crane", "suspension": "hydropneumatic", "cargo": "indivisible"}
    return _truck(name, 1, length_m, (12,) * axles, spacings_m, **size, **kind)


def _catalogue() -> dict[str, VehicleSpec]:
    return {
        # The four of Santos (2003). His figure of their spacings is lost; these match his ratios within 1.5 %.
        "rt-74-20": _truck(
            "Rodotrem RT 74/20",
            4,
            19.8,
            _NINE_AXLES,
            (3.2, 1.3, 3.4, 1.3, 3.0, 1.3, 2.9, 1.3),
            front_overhang_m=1.2,
            registered_before_2006=True,
        ),
        "rt-74-25": _truck("Rodotrem RT 74/25", 4, 25.0, _NINE_AXLES, (3.5, 1.3, 5.2, 1.3, 3.4, 1.3, 5.2, 1.3)),
        # His bitrem is 24.9 m long. It gains 0.1 m of tail here, to reach the legal least for 74 t.
        "bt-74-25": _truck(
            "Bitrem BT 74/25", 3, 25.0, _NINE_AXLES, (3.5, 1.3, 6.1, 1.25, 1.25, 6.6, 1.25, 1.25), front_overhang_m=1.2
        ),
        "bb-48-14": _truck("Basculante BB 48/14", 2, 13.5, (6, *_TANDEM, *_TRIDEM), (3.2, 1.3, 3.8, 1.25, 1.25)),
        # The usual Brazilian trucks, with spacings from the middle of their usual ranges.
        "2c": _truck("Toco 2C", 1, 9.0, (6, 10), (5.0,)),
        "3c": _truck("Truck 3C", 1, 10.5, (6, *_TANDEM), (5.0, 1.3)),
        "4cd": _truck("Bitruck 4CD", 1, 11.5, (6, 6, *_TANDEM), (1.9, 4.0, 1.3)),
        "2s2": _truck("Carreta 2S2", 2, 16.0, (6, 10, *_TANDEM), (3.6, 7.5, 1.3)),
        "2s3": _truck("Carreta 2S3", 2, 17.0, (6, 10, *_TRIDEM), (3.6, 7.0, 1.25, 1.25)),
        "3s3": _truck("Carreta LS 3S3", 2, 18.0, (6, *_TANDEM, *_TRIDEM), (3.5, 1.3, 7.0, 1.25, 1.25)),
        "3i3": _truck("Vanderleia 3I3", 2, 18.6, (6, *_TANDEM, 10, 10, 10), (3.5, 1.3, 5.5, 2.45, 2.45)),
        "3s4": _truck("Carreta 4 eixos", 2, 18.6, (6, *_TANDEM, 10, *_TRIDEM), (3.5, 1.3, 5.2, 2.45, 1.25, 1.25)),
        "3c4": _truck("Romeu e Julieta 3C4", 2, 19.8, (6, *_TANDEM * 3), (4.5, 1.3, 4.2, 1.3, 4.0, 1.3), trailer=True),
        "bitrem-57": _truck("Bitrem 57 t", 3, 19.8, (6, *_TANDEM * 3), (3.5, 1.3, 4.7, 1.3, 4.7, 1.3)),
        "rt-74-30": _truck("Rodotrem RT 74/30", 4, 30.0, _NINE_AXLES, (3.6, 1.3, 7.2, 1.3, 4.0, 1.3, 7.2, 1.3)),
        "tritrem-74": _truck("Tritrem 74 t", 4, 30.0, _NINE_AXLES, (3.6, 1.3, 6.1, 1.3, 6.1, 1.3, 6.1, 1.3)),
        "rt-91-30": _truck(
            "Super rodotrem 91 t",
            4,
            30.0,
            (6, *_TANDEM, *_TRIDEM, *_TANDEM, *_TRIDEM),
            (3.6, 1.3, 6.0, 1.25, 1.25, 4.0, 1.3, 6.0, 1.25, 1.25),
            cargo="sugar_cane",
        ),
        "prancha-96": _truck(
            "Prancha 96 t",
            2,
            25.0,
            (6, *[11.0] * 2, *[11.0] * 4, 12, 12),
            (3.6, 1.4, 7.5, 1.55, 1.55, 1.55, 2.5, 1.55),
            width_m=3.2,
            tyres=(2, 4, 4, 8, 8, 8, 8, 8, 8),
            cargo="indivisible",
        ),
        # These too are invented, after the usual proportions of their kinds.
        "modular-148": _truck(
            "Linha de eixos 148 t",
            2,
            26.5,
            (6, 11, 11, *[12] * 10),
            (3.6, 1.4, 5.0, *[1.55] * 9),
            width_m=3.2,
            gauge_m=1.8,
            tyres=(2, 4, 4, *[8] * 10),
            cargo="indivisible",
            kind="modular",
            suspension="hydraulic",
        ),
        "pa-eolica-70": _truck(
            "Pá eólica 70 m",
            2,
            70.0,
            (6, 8, 8, 7, 7, 7),
            (3.6, 1.4, 45.0, 1.55, 1.55),
            width_m=3.2,
            height_m=4.8,
            load_rear_overhang_m=14.0,
            cargo="indivisible",
            suspension="hydraulic",
        ),
        "guindaste-48": _crane("Guindaste 48 t", 12.5, (1.7, 2.4, 1.7)),
        "guindaste-84": _crane("Guindaste 84 t", 18.5, (1.65, 3.0, 1.65, 2.4, 1.65, 1.65)),
        "cegonha": _truck("Cegonha", 2, 22.0, (6, 9, 7, 7), (3.6, 12.6, 1.3), height_m=4.7, kind="car_carrier"),
    }


_CATALOGUE = _catalogue()


def catalogue() -> dict[str, VehicleSpec]:
    return dict(_CATALOGUE)
