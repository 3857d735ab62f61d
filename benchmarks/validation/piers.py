"""The four-pier bridge of the course notes *Mesoestrutura* (chapter III), in the notes' tonnes-force."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from analysis.capacity.piers import actions, springs
from analysis.capacity.piers.column import Column
from analysis.capacity.piers.records import Pier, Piers
from analysis.capacity.piers.sharing import RigidDeck, axis_points
from analysis.loading import Floats
from benchmarks.validation.table import Row

TITLE = "Piers and bearings"
ORDER = 72
NOTES = "Forces are in tonnes-force of 10 kN, as in the notes. Each stage starts from the notes' own earlier figures."
SOURCE = "Mesoestrutura, III-4"
MODULUS_KPA = 20_894_600
PIERS = Piers(
    fck_mpa=18,
    fyk_mpa=500,
    deck_height_m=2.17,
    curtain_height_m=2,
    modulus_mpa=MODULUS_KPA / 1000,
    supports=tuple(
        Pier(
            support=number,
            shape="rectangle",
            columns=2,
            column_spacing_m=7,
            height_m=height_m,
            along_cm=along_cm,
            across_cm=across_cm,
            beam_width_cm=20,
            beam_height_cm=100,
            caisson_diameter_m=1.6,
            caisson_length_m=caisson_m,
            bearing="fixed",
            bearings=2,
            bearing_spacing_m=7,
            pad_along_cm=30,
            pad_across_cm=across_cm,
        )
        for number, (height_m, along_cm, across_cm, caisson_m) in enumerate(
            ((6, 85, 75, 6), (13, 145, 85, 7.79), (14, 155, 85, 7.79), (3, 75, 75, 7.79)), 1
        )
    ),
)
ALONG, ACROSS = zip(*(springs.directions(PIERS, pier) for pier in PIERS.supports), strict=True)
WITH_PADS = (336, 200, 184, 46)
FRAMES = (3808, 879, 556, 4702)


def deck(along: Iterable[float]) -> RigidDeck:
    return RigidDeck(*axis_points(np.array([0.0, 20, 44, 64]), None), np.column_stack([list(along), FRAMES]))


def pushed(heading: float) -> Floats:
    return deck(WITH_PADS).under(np.array([[32.0, 0]]), np.array([heading]))[0]


def _each(
    quantity: str,
    published: Iterable[float],
    ours: Iterable[float],
    note: str = "",
    noted: Iterable[int] = (1, 2, 3, 4),
) -> Iterator[Row]:
    for number, (theirs, value) in enumerate(zip(published, ours, strict=True), 1):
        yield Row(SOURCE, quantity.format(f"pier {number}"), theirs, float(value), note if number in noted else "")


def _springs() -> Iterator[Row]:
    yield from _each("Spring along the road, {} (t/m)", (607, 200, 184, 1294), (d.spring_kn_m / 10 for d in ALONG))
    first, last = (springs.in_series(d.spring_kn_m, springs.pad_kn_m(0.225, 0.03, 1)) / 10 for d in ALONG[::3])
    yield Row(SOURCE, "Spring with a pad, pier 1 (t/m)", 336, first)
    yield Row(SOURCE, "Spring with a pad, pier 4 (t/m)", 46, last, "The notes take a height of 14 m for a pier of 3 m.")
    column, caisson = (stiffness for _, stiffness in ACROSS[0].shaft)
    beam_knm_rad = 6 * MODULUS_KPA * 0.2 / 12 / 7
    shortened = springs.sway([(6 + 6 * column / caisson - 0.5, column)], beam_knm_rad)[0]
    yield Row(SOURCE, "Frame with an equivalent height, pier 1 (t/m)", 3808, shortened / 5)
    whole = springs.sway([(6.5, column), (6, caisson)], beam_knm_rad)[0] * 25_000_000 / MODULUS_KPA
    yield Row(SOURCE, "Frame with its caissons, pier 1, E = 25 GPa (t/m)", 2222, whole / 5)
    note = "The notes read a chart or a table. This is the root of the equation of buckling."
    yield from _each(
        "Buckling length along the road, {} (m)", (13.5, 39.3, 41.94, 7.65), (d.buckling_m for d in ALONG), note, (2, 3)
    )
    yield from _each(
        "Buckling length across the road, {} (m)",
        (8.327, 18.8, 20.2, 5.02),
        (d.buckling_m for d in ACROSS),
        note,
        (2, 3),
    )


def _forces() -> Iterator[Row]:
    thermal = abs(deck((607, 200, 184, 1294)).stretched(25e-5)[:, 0])
    yield from _each("Temperature and shrinkage, {} (t)", (6.30, 1.08, 0.11, 7.27), thermal)
    yield from _each("Braking, {} (t)", (2.369, 1.410, 1.297, 0.324), 5.4 * pushed(0)[:, 0])
    pressure = actions.surcharge_kn_m2(360, 3, 12)
    thrust_t = actions.surcharge_thrust_kn(pressure, 2, 12.8) / 20
    yield from _each("Traffic behind the end wall, {} (t)", (1.358, 0.808, 0.743, 0.186), thrust_t * pushed(0)[:, 0])
    force_kn, moment_knm = actions.fill_on_column(ALONG[0].shaft, 2.82, 0.75)
    yield Row(SOURCE, "Fill on pier 1, force at its top (t)", 0.674, force_kn / 10)
    yield Row(SOURCE, "Fill on pier 1, moment at its foot (t·m)", 8.805, moment_knm / 10)
    note = "The notes give the wind's eccentricity the wrong sign, and their forces break moment equilibrium."
    yield from _each("Wind, {} (t)", (10.65, 2.61, 1.77, 15.75), 30.77 * pushed(math.pi / 2)[:, 1], note)
    yield Row(SOURCE, "Current on pier 3 (t)", 1.37, actions.current_kn(1.6, 0.85, 9, round_nose=False) / 10)


def column(depth_m: float, width_m: float, omega: float, side_share: float = 0.5) -> Column:
    steel_m2 = omega * depth_m * width_m * 12 / 434.8
    return Column(depth_m, width_m, steel_m2, 0.04 * depth_m, 12, 434.8, side_share=side_share)


def _columns() -> Iterator[Row]:
    first, third = column(0.85, 0.75, 0.5), column(1.55, 0.85, 0.5)
    yield Row(SOURCE, "Slenderness, pier 1", 54.9, first.slenderness(13.5))
    yield Row(SOURCE, "Slenderness, pier 3", 93.56, third.slenderness(41.94))
    note = "The notes multiply the transverse eccentricity by h / b twice."
    yield Row(SOURCE, "M1d, pier 1, highest load (t·m)", 96.37, first.first_order_knm(4172, 553.23, 315.7) / 10, note)
    yield Row(SOURCE, "M1d, pier 1, lowest load (t·m)", 90.25, first.first_order_knm(1928.6, 553.23, 315.7) / 10)
    note = "The notes print a curvature of 6.36 × 10⁻³ where their own figures give 6.30."
    yield Row(SOURCE, "M2d, pier 1, highest load (t·m)", 48.36, first.second_order_knm(4172, 13.5) / 10, note)
    yield Row(SOURCE, "M2d, pier 1, lowest load (t·m)", 23.16, first.second_order_knm(1928.6, 13.5) / 10)
    yield Row(SOURCE, "M1d, pier 3, highest load (t·m)", 138.74, third.first_order_knm(5900, 782.73, 198.5) / 10)
    yield Row(SOURCE, "M2d, pier 3, highest load (t·m)", 375, third.second_order_knm(5900, 41.94) / 10)
    yield Row(SOURCE, "M2d, pier 3, lowest load (t·m)", 202.3, third.second_order_knm(3183.3, 41.94) / 10)
    note = "The notes enter their chart with the moment in place of the axial force, and read ω to one figure."
    yield Row(
        SOURCE,
        "Resisting moment, pier 3, ω = 0.2 on two faces (t·m)",
        513.74,
        column(1.55, 0.85, 0.2, 0).resistance_knm(5900) / 10,
        note,
    )


def rows() -> Iterator[Row]:
    for part in (_springs, _forces, _columns):
        yield from part()
