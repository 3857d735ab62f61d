"""Influence lines cut into horizontal slices.

A vehicle's effect is the sum, over the slices, of a slice's thickness times the load that stands on it.
"""

import numpy as np
from numpy.typing import NDArray

from analysis._kernels.jit import inner, kernel
from analysis._kernels.lines import SIGN, START, empty_line, fill_line, piece, running_sums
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
SAMPLES = 32  # on each cubic piece
_MOST_CELLS = 30_000
# What is known of a level while the line is being cut, in m.
_LONGEST_START, _LONGEST_LENGTH, _SECOND_START, _SECOND_LENGTH, _THIRD_LENGTH, _COUNT = range(6)


@kernel
def slices(
    packed: Floats, starts: Ints, table: Ints, sections_m: Floats, lines: Ints, most: int
) -> tuple[Floats, Cells, Edges, Ints]:
    """For each line (2 × section + side): a slice's thickness, its levels, the ends of `most` slices, and how many."""
    thicknesses = np.zeros(len(lines))
    cells = np.zeros((len(lines), LEVELS, 5), np.int16)
    edges_m = np.zeros((len(lines), most, 2), np.float32)
    counts = np.zeros(len(lines), np.int64)
    opened_m = np.zeros(LEVELS)
    levels = np.zeros((LEVELS, 6))
    index = 0
    while index < len(lines):
        beam = table[lines[index] // 2, BEAM]
        supports_m, nodes_m, reactions, _ = reaction_lines(packed, starts[beam])
        sums = running_sums(supports_m, reactions)
        line = empty_line(nodes_m)
        x_m = np.zeros(len(line) * (SAMPLES + 1) + 1)
        heights = np.zeros(len(x_m))

        while index < len(lines) and table[lines[index] // 2, BEAM] == beam:
            row = lines[index] // 2
            sign = 1.0 - 2 * (lines[index] % 2)
            pieces = fill_line(line, table[row, KIND], sections_m[row], table[row, LEFT], supports_m, nodes_m, sums)
            points = _sample(x_m, heights, line, pieces, sign)
            thickness = heights[:points].max() / LEVELS
            thicknesses[index] = thickness
            if thickness > 0:
                levels[:] = 0.0
                counts[index] = _cut(levels, edges_m[index], opened_m, x_m[:points], heights[:points], thickness)
                _summarise(cells[index], levels)
            index += 1
    return thicknesses, cells, edges_m, counts


@inner
def in_cells(length_m: float) -> int:
    return min(int(length_m / CELL_M + 1e-4), _MOST_CELLS)


@inner
def _sample(x_m: Floats, heights: Floats, line: Floats, pieces: int, sign: float) -> int:
    """Fill in the adverse part of a line as points, from zero to zero. Returns how many."""
    x_m[0] = line[0, START]
    heights[0] = 0.0
    points = 1
    for k in range(pieces):
        length_m = line[k + 1, START] - line[k, START] if k + 1 < pieces else 0.0
        adverse = line[k, SIGN] == sign
        samples = SAMPLES if adverse else 1
        for sample in range(samples + 1):
            along_m = length_m * sample / samples
            x_m[points] = line[k, START] + along_m
            heights[points] = sign * value(piece(line, k), along_m) if adverse else 0.0
            points += 1
    return points


@inner
def _cut(levels: Floats, edges_m: Edges, opened_m: Floats, x_m: Floats, heights: Floats, thickness: float) -> int:
    """Walk along the line, noting where it goes above and below the middle of each level. Returns how many slices."""
    level = 0
    count = 0
    for i in range(1, len(x_m)):
        m_per_height = (x_m[i] - x_m[i - 1]) / (heights[i] - heights[i - 1])
        while level < LEVELS and heights[i] > (level + 0.5) * thickness:
            opened_m[level] = x_m[i - 1] + m_per_height * ((level + 0.5) * thickness - heights[i - 1])
            level += 1
        while level > 0 and heights[i] < (level - 0.5) * thickness:
            level -= 1
            closed_m = x_m[i - 1] + m_per_height * ((level + 0.5) * thickness - heights[i - 1])
            _add_slice(levels, level, opened_m[level], closed_m - opened_m[level])
            if count < len(edges_m):
                edges_m[count, 0] = opened_m[level]
                edges_m[count, 1] = closed_m
            count += 1
    return count


@inner
def _add_slice(levels: Floats, level: int, start_m: float, length_m: float) -> None:
    levels[level, _COUNT] += 1
    levels[level, _THIRD_LENGTH] = max(levels[level, _THIRD_LENGTH], min(length_m, levels[level, _SECOND_LENGTH]))
    if length_m > levels[level, _LONGEST_LENGTH]:
        levels[level, _SECOND_START] = levels[level, _LONGEST_START]
        levels[level, _SECOND_LENGTH] = levels[level, _LONGEST_LENGTH]
        levels[level, _LONGEST_START] = start_m
        levels[level, _LONGEST_LENGTH] = length_m
    elif length_m > levels[level, _SECOND_LENGTH]:
        levels[level, _SECOND_START] = start_m
        levels[level, _SECOND_LENGTH] = length_m


@inner
def _summarise(cells: Cells, levels: Floats) -> None:
    for level in range(LEVELS):
        longest_m = levels[level, _LONGEST_LENGTH]
        second_m = levels[level, _SECOND_LENGTH]
        apart_m = levels[level, _SECOND_START] - levels[level, _LONGEST_START]
        gap_m = apart_m - longest_m if apart_m > 0 else -apart_m - second_m
        cells[level, LONGEST] = in_cells(longest_m)
        if levels[level, _COUNT] > 1:
            cells[level, SECOND] = in_cells(second_m) + 1
            cells[level, GAP] = in_cells(max(gap_m, 0.0))
            cells[level, THIRD] = in_cells(levels[level, _THIRD_LENGTH])
            cells[level, OTHERS] = levels[level, _COUNT] - 2
