"""The least costs by SciPy's search, which builds a matrix of the whole network and visits all of it."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from inventory.network.spreading import FIRST


def spread(
    turns: tuple[np.ndarray, np.ndarray, np.ndarray],
    arc_km: np.ndarray,
    banned: np.ndarray,
    first: tuple[np.ndarray, np.ndarray],
    goals: np.ndarray,
    limit_km: float,
) -> tuple[np.ndarray, np.ndarray]:
    """The least cost to the end of every arc, goal or not, and the arc before each."""
    first_turns, arcs_after, turn_km = turns
    first_arcs, first_km = first
    step_km = np.where(banned[arcs_after], np.inf, turn_km + arc_km[arcs_after])

    # One more node, the origin, leads to the first arcs.
    origin = len(arc_km)
    weights_km = np.append(step_km, first_km)
    targets = np.append(arcs_after, first_arcs)
    matrix = csr_array((weights_km, targets, np.append(first_turns, len(targets))), shape=(origin + 1, origin + 1))
    costs_km, previous = dijkstra(matrix, indices=origin, limit=limit_km, return_predecessors=True)
    return costs_km[:origin], np.where(previous == origin, FIRST, previous)[:origin]
