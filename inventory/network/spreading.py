"""Dijkstra's search, which ends at its goals and skips banned arcs.

SciPy's can do neither, so each of a detour's many searches would pay for a new matrix of the whole network.
"""

from heapq import heappop, heappush

import numpy as np

from analysis._kernels.jit import kernel

FIRST = -1


@kernel
def spread(
    turns: tuple[np.ndarray, np.ndarray, np.ndarray],
    arc_km: np.ndarray,
    banned: np.ndarray,
    first: tuple[np.ndarray, np.ndarray],
    goals: np.ndarray,
    limit_km: float,
) -> tuple[np.ndarray, np.ndarray]:
    """`turns` is a sparse matrix by rows, and `first` has arcs with the cost to their ends.

    Returns the least cost to each goal's end, infinite beyond the limit, and the arc before each arc on those ways.
    """
    first_turns, arcs_after, turn_km = turns
    first_arcs, first_km = first
    costs_km = np.full(len(arc_km), np.inf)
    previous = np.empty(len(arc_km), np.int32)
    heap = [(0.0, 0) for _ in range(0)]  # Empty, but Numba can tell what it will hold.
    for index in range(len(first_arcs)):
        arc = first_arcs[index]
        if first_km[index] <= limit_km:
            costs_km[arc] = first_km[index]
            previous[arc] = FIRST
            heappush(heap, (first_km[index], arc))

    goals_left = len(goals)
    while heap and goals_left:
        cost_km, arc = heappop(heap)
        if cost_km > costs_km[arc]:
            continue
        for goal in goals:
            if goal == arc:
                goals_left -= 1
        for turn in range(first_turns[arc], first_turns[arc + 1]):
            after = arcs_after[turn]
            further_km = cost_km + (turn_km[turn] + arc_km[after])
            if further_km < costs_km[after] and further_km <= limit_km and not banned[after]:
                costs_km[after] = further_km
                previous[after] = arc
                heappush(heap, (further_km, np.int64(after)))  # type: ignore[misc]
    return costs_km, previous
