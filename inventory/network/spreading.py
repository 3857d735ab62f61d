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
    starts, ends, turn_km = turns
    costs_km, previous = np.full(len(arc_km), np.inf), np.empty(len(arc_km), np.int32)
    heap = [(0.0, 0) for _ in range(0)]
    for index in range(len(first[0])):
        arc, cost_km = first[0][index], first[1][index]
        if cost_km <= limit_km:
            costs_km[arc], previous[arc] = cost_km, FIRST
            heappush(heap, (cost_km, arc))
    waiting = len(goals)
    while heap and waiting:
        cost_km, arc = heappop(heap)
        if cost_km > costs_km[arc]:
            continue
        for goal in goals:
            waiting -= goal == arc
        for turn in range(starts[arc], starts[arc + 1]):
            after = ends[turn]
            further_km = cost_km + (turn_km[turn] + arc_km[after])
            if further_km < costs_km[after] and further_km <= limit_km and not banned[after]:
                costs_km[after], previous[after] = further_km, arc
                heappush(heap, (further_km, np.int64(after)))  # type: ignore[misc]
    return costs_km, previous
