"""Influence lines cut into horizontal slices.

A vehicle's effect is the sum, over the slices, of a slice's thickness times the load that stands on it.
"""

import numpy as np
from numpy.typing import NDArray

from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import SIGN, START, piece, running_sums, section_line
from analysis._kernels.polynomial import value
from analysis._kernels.reactions import reaction_lines
from analysis._kernels.sweep import BEAM, KIND, LEFT
from analysis.loading import Floats, Ints

Cells = NDArray[np.int16]
Edges = NDArray[np.float32]

CELL_M = 0.1
LEVELS = 64
# What is kept of a level, in cells: its two longest slices, the gap between them, the longest other, and how many
# others. SECOND is one more than its length, and 0 where there is none.
LONGEST, SECOND, GAP, THIRD, OTHERS = range(5)
MOST_SLICES = 4 * LEVELS
_SAMPLES = 32  # on each cubic piece
_MOST_CELLS = 30_000


@inner
def cell(length_m: float) -> int:
    return min(int(length_m / CELL_M + 1e-4), _MOST_CELLS)


@inner
def _sample(line: Floats, count: int, sign: float, x_m: Floats, heights: Floats) -> int:
    """The adverse part of a line as points, from zero to zero. Returns how many."""
    x_m[0], heights[0], size = line[0, START], 0.0, 1
    for k in range(count):
        length_m = line[k + 1, START] - line[k, START] if k + 1 < count else 0.0
        adverse = line[k, SIGN] == sign
        samples = _SAMPLES if adverse else 1
        for sample in range(samples + 1):
            along_m = length_m * sample / samples
            x_m[size] = line[k, START] + along_m
            heights[size] = sign * value(piece(line, k), along_m) if adverse else 0.0
            size += 1
    return size


@inner
def _keep(found: Floats, level: int, start_m: float, end_m: float) -> None:
    """A row of `found` is start and length of the longest slice, the same of the second, the third's, and a count."""
    length_m = end_m - start_m
    found[level, 5] += 1
    found[level, 4] = max(found[level, 4], min(length_m, found[level, 3]))
    if length_m > found[level, 1]:
        found[level, 2], found[level, 3] = found[level, 0], found[level, 1]
        found[level, 0], found[level, 1] = start_m, length_m
    elif length_m > found[level, 3]:
        found[level, 2], found[level, 3] = start_m, length_m


@inner
def _cut(x_m: Floats, heights: Floats, step: float, opened: Floats, found: Floats, edges: Edges) -> int:
    """Walk along the line, noting where it goes above and below the middle of each level. Returns how many slices."""
    level = count = 0
    for i in range(1, len(x_m)):
        run_m = (x_m[i] - x_m[i - 1]) / (heights[i] - heights[i - 1])
        while level < LEVELS and heights[i] > (level + 0.5) * step:
            opened[level] = x_m[i - 1] + run_m * ((level + 0.5) * step - heights[i - 1])
            level += 1
        while level > 0 and heights[i] < (level - 0.5) * step:
            level -= 1
            end_m = x_m[i - 1] + run_m * ((level + 0.5) * step - heights[i - 1])
            _keep(found, level, opened[level], end_m)
            if count < len(edges):
                edges[count, 0], edges[count, 1] = opened[level], end_m
            count += 1
    return count


@inner
def _summarise(found: Floats, cells: Cells) -> None:
    for level in range(LEVELS):
        first_m, first, second_m, second = found[level, 0], found[level, 1], found[level, 2], found[level, 3]
        gap_m = second_m - first_m - first if second_m > first_m else first_m - second_m - second
        cells[level, LONGEST], cells[level, SECOND] = cell(first), (cell(second) + 1) * (found[level, 5] > 1)
        cells[level, GAP], cells[level, THIRD] = cell(max(gap_m, 0.0)), cell(found[level, 4])
        cells[level, OTHERS] = max(found[level, 5] - 2, 0)


@kernel
def slices(
    packed: Floats, starts: Ints, table: Ints, sections_m: Floats, lines: Ints, most: int
) -> tuple[Floats, Cells, Edges, Ints]:
    """For each line (2 × section + sign): a slice's thickness, its levels, the ends of `most` slices, and how many."""
    steps, counts = np.zeros(len(lines)), np.zeros(len(lines), np.int64)
    cells, edges = np.zeros((len(lines), LEVELS, 5), np.int16), np.zeros((len(lines), most, 2), np.float32)
    opened, found = np.zeros(LEVELS), np.zeros((LEVELS, 6))
    at = 0
    while at < len(lines):
        beam = table[lines[at] // 2, BEAM]
        supports, nodes, reactions, _ = reaction_lines(packed, starts[beam])
        sums, line = running_sums(supports, reactions), np.empty((4 * len(nodes) + 2, 6))
        x_m, heights = np.zeros(len(line) * (_SAMPLES + 1) + 1), np.zeros(len(line) * (_SAMPLES + 1) + 1)
        while at < len(lines) and table[lines[at] // 2, BEAM] == beam:
            row = lines[at] // 2
            count = section_line(line, table[row, KIND], sections_m[row], table[row, LEFT], supports, nodes, sums)
            size = _sample(line, count, 1.0 - 2 * (lines[at] % 2), x_m, heights)
            steps[at], found[:] = heights[:size].max() / LEVELS, 0.0
            if steps[at] > 0:
                counts[at] = _cut(x_m[:size], heights[:size], steps[at], opened, found, edges[at])
                _summarise(found, cells[at])
            at += 1
    return steps, cells, edges, counts
