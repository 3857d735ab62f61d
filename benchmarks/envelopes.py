"""`envelopes` against PyCBA and pybtls on one core: time for each bridge, and how their peaks differ from ours."""

import argparse
import time
from typing import Any

import numpy as np

from analysis import Beam, envelopes
from benchmarks import peers
from benchmarks.samples import RODOTREM


def _figures(peaks: Any) -> np.ndarray:
    return np.array([peaks.max_moment_knm, -peaks.min_moment_knm, peaks.max_shear_kn, *peaks.max_reactions_kn])


def _row(name: str, each_s: float, ours_s: float, theirs: list[peers.Peaks], ours: list[np.ndarray]) -> str:
    shares = np.concatenate([_figures(peaks)[own > 1] / own[own > 1] for peaks, own in zip(theirs, ours, strict=False)])
    spread = f"{shares.min() - 1:+.2%} to {shares.max() - 1:+.2%}"
    return f"| {name} | {len(theirs)} | {each_s * 1e3:.1f} | {each_s / ours_s:,.0f} | {spread} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beams", type=int, default=1000)
    parser.add_argument("--pycba-beams", type=int, default=20, help="it takes over a second for each")
    parser.add_argument("--pybtls-beams", type=int, default=200)
    options = parser.parse_args()
    rng = np.random.default_rng(2026)
    spans_m = [tuple(rng.uniform(10, 45, 1 + index % 4).round(1).tolist()) for index in range(options.beams)]
    envelopes([Beam((10,))], RODOTREM)  # Loads the compiled code; no geometry is kept.

    start_s = time.process_time()
    ours = [_figures(result) for result in envelopes([Beam(spans) for spans in spans_m], RODOTREM)]
    ours_s = (time.process_time() - start_s) / len(spans_m)
    print("| Program | Beams | CPU ms a beam | Times ours | Its peaks against ours |\n|---|---|---|---|---|")
    print(f"| `envelopes` | {len(ours)} | {ours_s * 1e3:.3f} | 1 | |")

    beams = [Beam(spans) for spans in spans_m[: options.pycba_beams]]
    peers.pycba_peaks(Beam((2,)), RODOTREM, 5.0)
    start_s = time.process_time()
    theirs = [peers.pycba_peaks(beam, RODOTREM) for beam in beams]
    print(_row("PyCBA", (time.process_time() - start_s) / len(beams), ours_s, theirs, ours))

    beams = [Beam(spans) for spans in spans_m[: options.pybtls_beams]]
    bridges = [peers.pybtls_bridge(beam)[0] for beam in beams]
    start_s = time.process_time()
    for bridge in bridges:
        peers.pybtls_cross(bridge, RODOTREM, record=False)
    bare_s = (time.process_time() - start_s) / len(beams)
    start_s = time.process_time()
    for bridge in bridges:
        peers.pybtls_cross(bridge, RODOTREM, record=True)
    recorded_s = (time.process_time() - start_s) / len(beams)
    theirs = [peers.pybtls_peaks(beam, RODOTREM) for beam in beams]
    print(_row("pybtls, with its results read", recorded_s, ours_s, theirs, ours))
    print(_row("pybtls, core alone with no output", bare_s, ours_s, theirs, ours))


if __name__ == "__main__":
    main()
