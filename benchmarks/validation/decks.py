"""Deck distribution against separate plate solutions, closed forms and a worked example."""

from collections.abc import Iterator

import numpy as np

from analysis.deck.guyon_massonnet import coefficients
from analysis.deck.leonhardt import leonhardt_shares
from analysis.deck.s_over import wheel_lines
from benchmarks.validation.table import Row

TITLE = "Deck distribution"
ORDER = 20
NOTES = "The Guyon-Massonnet coefficients come from two separate solutions of the plate, not from a printed table."
# θ and α, then K(0, 0), K(b, b) and K(b, −b).
PLATES = (
    (0.5, 0, 1.257, 4.798, -1.429),
    (0.5, 1, 1.115, 2.136, 0.375),
    (1.0, 0, 2.366, 8.892, 0.146),
    (1.0, 1, 1.632, 4.189, 0.048),
)


def rows() -> Iterator[Row]:
    for theta, alpha, *published in PLATES:
        ours = coefficients(theta, alpha, np.array([0.0, 1.0, 1.0]), np.array([0.0, 1.0, -1.0])).diagonal()
        for name, theirs, value in zip(("K(0, 0)", "K(b, b)", "K(b, −b)"), published, ours, strict=True):
            yield Row("Plate solutions", f"{name}, θ {theta}, α {alpha}", theirs, round(float(value), 3))
    rigid = coefficients(0.01, 0, np.ones(1), np.ones(1))[0, 0]
    yield Row("Courbon, 1 + 3ey/b²", "K(b, b) as θ tends to 0", 4, float(rigid))
    girders_m = np.array([-2.0, 0.0, 2.0])
    for stiffness in (1, 10):
        shares = leonhardt_shares(girders_m, girders_m, np.ones(3), stiffness / 5**3, 20)
        closed = (stiffness + 2) / (3 * stiffness + 2)
        yield Row(
            "Leonhardt, (Z + 2) / (3Z + 2)", f"middle of three girders, Z {stiffness}", closed, float(shares[1, 1])
        )
    lines = wheel_lines(3.5, 12.0) or 0.0
    note = "The 3.5 m spacing is inferred from these two figures."
    yield Row("CBCA, 40 m example", "inner girder's wheel load, S / 1.676", 125, 60 * lines, note)
    yield Row("CBCA, 40 m example", "inner girder's lane load, kN/m", 15.7, 7.5 * lines)
