"""The slices of an influence line: at each level, the stretches where the line is above it."""

import numpy as np

from analysis._kernels.lines import CUBIC, SIGN, START
from analysis._kernels.plain.lines import influence_line
from analysis._kernels.slicing import GAP, LEVELS, LONGEST, OTHERS, SAMPLES, SECOND, THIRD, Cells, Edges, in_cells
from analysis._kernels.sweep import BEAM, KIND, LEFT
from analysis.loading import Floats, Ints


def slices(
    packed: Floats, starts: Ints, table: Ints, sections_m: Floats, lines: Ints, most: int
) -> tuple[Floats, Cells, Edges, Ints]:
    """For each line (2 × section + side): a slice's thickness, its levels, the ends of `most` slices, and how many."""
    thicknesses = np.zeros(len(lines))
    cells = np.zeros((len(lines), LEVELS, 5), np.int16)
    edges_m = np.zeros((len(lines), most, 2), np.float32)
    counts = np.zeros(len(lines), np.int64)
    for index, (row, side) in enumerate(zip(lines // 2, lines % 2, strict=True)):
        line = influence_line(packed[starts[table[row, BEAM]] :], table[row, KIND], sections_m[row], table[row, LEFT])
        x_m, heights = _adverse_points(line, 1 - 2 * side)
        thicknesses[index] = heights.max() / LEVELS
        if thicknesses[index] == 0:
            continue
        by_level = [_above(x_m, heights, (level + 0.5) * thicknesses[index]) for level in range(LEVELS)]
        for level, slices_m in enumerate(by_level):
            _summarise(cells[index, level], slices_m)
        # In the order in which they end, and from the top where several end together.
        all_m = np.vstack(by_level[::-1])
        kept_m = all_m[np.argsort(all_m[:, 1], kind="stable")][:most]
        edges_m[index, : len(kept_m)] = kept_m
        counts[index] = len(all_m)
    return thicknesses, cells, edges_m, counts


def _adverse_points(line: Floats, sign: int) -> tuple[Floats, Floats]:
    """The part of a line that has this sign as a polygon, which starts and ends at zero."""
    along_m = np.diff(line[:, START], append=line[-1, START])[:, None] * np.linspace(0, 1, SAMPLES + 1)
    heights = sum(line[:, [CUBIC + power]] * along_m**power for power in range(4))
    adverse = sign * heights * (line[:, [SIGN]] == sign)
    return np.append(line[0, START], line[:, [START]] + along_m), np.append(0.0, adverse)


def _above(x_m: Floats, heights: Floats, height: float) -> Floats:
    """The start and the end of each stretch where a polygon is above a height."""
    before = np.flatnonzero(np.diff(heights > height))
    share = (height - heights[before]) / (heights[before + 1] - heights[before])
    crossings_m = x_m[before] + share * (x_m[before + 1] - x_m[before])
    return crossings_m.reshape(-1, 2)


def _summarise(cells: Cells, slices_m: Floats) -> None:
    lengths_m = slices_m[:, 1] - slices_m[:, 0]
    longest_first = np.argsort(-lengths_m, kind="stable")
    cells[LONGEST] = in_cells(lengths_m[longest_first[0]])
    if len(slices_m) > 1:
        earlier, later = sorted(longest_first[:2])
        cells[SECOND] = in_cells(lengths_m[longest_first[1]]) + 1
        cells[GAP] = in_cells(slices_m[later, 0] - slices_m[earlier, 1])
    if len(slices_m) > 2:
        cells[THIRD] = in_cells(lengths_m[longest_first[2]])
        cells[OTHERS] = len(slices_m) - 2
