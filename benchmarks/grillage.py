"""A vehicle's crossing of a grillage, against OpenSees on the same mesh: python -m benchmarks.grillage"""

import time
from dataclasses import dataclass, replace

import numpy as np

from analysis import Beam, Scheme, Structure, System, Vehicle
from analysis._kernels.lines import MOMENT, REACTION, SHEAR
from analysis.codes.layout import Layout, Track
from analysis.deck_sections import DeckSections
from analysis.grillage.model import deck_mesh
from analysis.grillage.moving import Mover
from analysis.grillage.surfaces import Probe, Surfaces
from analysis.loading import Train

VEHICLE = Vehicle((57,) + (90,) * 8, (3.2, 1.3, 3.4, 1.3, 3.0, 1.3, 2.9, 1.3))
# A synthetic deck. Its girders are a wheel gauge apart, so that OpenSees takes the wheels as member loads.
SQUARE = Structure(
    design_class="TB-45",
    system=System.GIRDER,
    scheme=Scheme.CONTINUOUS,
    spans_m=(24.0, 30.0),
    cantilevers_m=(0.0, 0.0),
    deck_width_m=12.0,
    roadway_width_m=11.2,
    girders=6,
    girder_spacing_m=2.0,
    skew_deg=0.0,
    deck=DeckSections(
        slab_thickness_m=0.2,
        girder_depth_m=1.7,
        web_thickness_m=0.3,
        cross_beams=2,
        cross_beam_depth_m=1.2,
        cross_beam_width_m=0.25,
        support_beam_depth_m=1.4,
        support_beam_width_m=0.4,
    ),
)
DECKS = {"square": SQUARE, "skew 45°": replace(SQUARE, skew_deg=45.0), "curved, R 70 m": replace(SQUARE, radius_m=70.0)}


@dataclass(frozen=True)
class Race:
    nodes: int
    difference: float  # the worst of any effect, as a share of the peak of its kind
    opensees_s: float
    first_s: float  # mesh, factorisation, surfaces and crossing
    next_s: float  # another vehicle on the kept surfaces


def tenth_points(beam: Beam) -> list[Probe]:
    places = [
        (start_m + tenth * span_m / 10, tenth == 10)
        for start_m, span_m in zip(beam.supports_m, beam.spans_m, strict=False)
        for tenth in range(11)
    ]
    probes = [Probe(kind, *place) for kind in (MOMENT, SHEAR) for place in places]
    return probes + [Probe(REACTION, at_m) for at_m in beam.supports_m]


def race(structure: Structure, step_m: float = 0.1) -> Race:
    from benchmarks.opensees import Peer

    assert structure.spans_m is not None
    beam, lines = Beam(structure.spans_m), (4, 5)
    probes, layout = tenth_points(beam), Layout("vehicle", Train.of(VEHICLE), (Track(4.0, 2.0),))
    started = time.process_time()
    surfaces = Surfaces(deck_mesh(structure, beam), probes, step_m)
    ours = Mover(surfaces).run(layout).values
    first = time.process_time()
    Mover(surfaces).run(layout)
    second = time.process_time()
    mesh = surfaces.mesh
    offsets_m = [offset_m / mesh.alignment.stretch(4.0) for offset_m in VEHICLE.offsets_m]
    theirs = Peer(mesh, probes).crossing(lines, VEHICLE.axle_loads_kn, offsets_m, surfaces.s_m)
    finished = time.process_time()
    kinds = np.tile([probe.kind for probe in probes], len(mesh.section.lines_m))
    difference = max(abs(ours - theirs)[:, kinds == kind].max() / theirs[:, kinds == kind].max() for kind in set(kinds))
    return Race(len(mesh.xy_m), float(difference), finished - second, first - started, second - first)


def main() -> None:
    race(SQUARE, step_m=2.0)  # so that neither program pays for its imports
    print("deck            nodes  difference  OpenSees s  first crossing s (ratio)  next crossing s (ratio)   CPU time")
    for name, structure in DECKS.items():
        result = race(structure)
        print(
            f"{name:15} {result.nodes:5} {result.difference:11.2%} {result.opensees_s:11.2f}"
            f" {result.first_s:17.4f} ({result.opensees_s / result.first_s:4.0f}×)"
            f" {result.next_s:16.4f} ({result.opensees_s / result.next_s:4.0f}×)"
        )


if __name__ == "__main__":
    main()
