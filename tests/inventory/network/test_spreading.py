import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from inventory.network.spreading import FIRST, spread

ARCS = 60


@pytest.mark.parametrize("limit_km", [np.inf, 12.0])
def test_costs_are_scipy_s_and_each_way_adds_up(limit_km):
    random, reached = np.random.default_rng(3), 0
    for _ in range(30):
        turn_km = np.where(random.random((ARCS, ARCS)) < 0.05, random.uniform(0.01, 1, (ARCS, ARCS)), 0)
        arc_km, banned, turns = random.uniform(0, 6, ARCS), random.random(ARCS) < 0.2, csr_array(turn_km)
        first, first_km, goals = random.permutation(ARCS)[:3], random.uniform(0, 9, 3), random.integers(0, ARCS, 5)
        weights = np.where((turn_km > 0) & ~banned, turn_km + arc_km, 0)
        expected = (dijkstra(weights, indices=first) + first_km[:, None]).min(axis=0)
        expected[expected > limit_km] = np.inf
        matrix = turns.indptr, turns.indices, turns.data
        costs_km, previous = spread(matrix, arc_km, banned, (first, first_km), goals, limit_km)
        assert costs_km[goals] == pytest.approx(expected[goals])
        for goal in goals[np.isfinite(expected[goals])]:
            arc, driven_km, reached = goal, 0, reached + 1
            while previous[arc] != FIRST:
                arc, driven_km = previous[arc], driven_km + weights[previous[arc], arc]
            assert driven_km + first_km[first == arc] == pytest.approx([expected[goal]])
    assert 30 < reached < 150
