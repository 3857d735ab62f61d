"""How much do skew, curvature and haunches raise the live ratio over that of a square, straight, uniform beam?"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import radians

import numpy as np

from analysis import Scheme, Structure, System, Vehicle
from analysis.beam import Beam
from analysis.comparison.on_grillage import compare_grillage
from analysis.comparison.on_line_beam import compare_line_beam
from analysis.incomplete.shapes import haunched
from benchmarks.validation.santos_bridges import CARRAPATO, CURVED, SKEW, VEHICLES

TRUCKS = (VEHICLES["RT 74/20"], VEHICLES["RT 74/25"], VEHICLES["BB 48/14"])
LAYOUTS_M = ((20.0,), (30.0,), (25.0, 25.0))
SKEWS_DEG = (20, 30, 45, 60)
CURVES_DEG = (10, 20, 35)
STIFFNESSES = (2, 4, 10)
PROPORTIONS = ((1, 1), (1, 1, 1), (0.75, 1, 0.75), (1, 0.6))


def plain(deck: Structure, spans_m: tuple[float, ...]) -> Structure:
    """A square, straight class 45 bridge with this deck's cross-section."""
    scheme = Scheme.CONTINUOUS if len(spans_m) > 1 else Scheme.SIMPLE
    layout = {"scheme": scheme, "spans_m": spans_m, "cantilevers_m": (0.0, 0.0)}
    return replace(deck, design_class="TB-45", skew_deg=0.0, radius_m=None, **layout)


def live_ratios(structure: Structure, vehicles: tuple[Vehicle, ...], *, on_grillage: bool = False) -> np.ndarray:
    method = compare_grillage if on_grillage else compare_line_beam
    return np.array([method(structure, vehicle).live_ratio for vehicle in vehicles])


def of_plan(decks: tuple[Structure, ...], skew_deg: float = 0.0, curve_deg: float = 0.0) -> Iterator[float]:
    """The grillage's live ratio over the plain line beam's, for each deck, layout and truck."""
    for deck, spans_m in product(decks, LAYOUTS_M):
        square = plain(deck, spans_m)
        radius_m = max(spans_m) / radians(curve_deg) if curve_deg else None
        true = replace(square, skew_deg=skew_deg, radius_m=radius_m)
        yield from live_ratios(true, TRUCKS, on_grillage=True) / live_ratios(square, TRUCKS)


def of_haunches(longest_spans_m: tuple[float, ...], stiffness: float) -> Iterator[float]:
    for span_m, proportions in product(longest_spans_m, PROPORTIONS):
        uniform = replace(plain(CURVED, tuple(span_m * share for share in proportions)), system=System.BOX)
        true = replace(uniform, stiffness=haunched(Beam(uniform.spans_m), stiffness).stiffness)
        yield from live_ratios(true, TRUCKS) / live_ratios(uniform, TRUCKS)


def row(label: str, quotients: Iterator[float]) -> None:
    rises = 100 * (np.array(list(quotients)) - 1)
    print(f"| {label} | {len(rises)} | {np.median(rises):.1f} | {rises.max():.1f} |", flush=True)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| Feature | Trials | Median rise % | Greatest rise % |\n|---|--:|--:|--:|")
    for stiffness in STIFFNESSES:
        row(f"Haunch, EI × {stiffness}, spans of 5 to 12 m", of_haunches((5, 6, 7, 8, 9, 10, 11, 12), stiffness))
        row(f"Haunch, EI × {stiffness}, longer spans", of_haunches((12.1, 13, 14, 17, 20, 30, 45, 70), stiffness))
    for skew_deg in (0, *SKEWS_DEG):
        row(f"Skew of {skew_deg}°, girders", of_plan((CARRAPATO, SKEW), skew_deg=skew_deg))
        row(f"Skew of {skew_deg}°, box", of_plan((CURVED,), skew_deg=skew_deg))
    for curve_deg in CURVES_DEG:
        row(f"Curve of {curve_deg}° a span", of_plan((CARRAPATO, SKEW, CURVED), curve_deg=curve_deg))


if __name__ == "__main__":
    main()
