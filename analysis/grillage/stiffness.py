"""The grillage's stiffness matrix, factorised once."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from analysis.errors import UnstableModelError
from analysis.grillage.mesh import Mesh
from analysis.loading import Floats

# Of a member's six end values (deflection, slope along it and slope across it, twice), those that bend it.
BENDS = [0, 1, 3, 4]
TWISTS = [2, 5]
_BALANCE = 1e-4


class Stiffness:
    def __init__(self, mesh: Mesh) -> None:
        chords_m = mesh.xy_m[mesh.ends[:, 1]] - mesh.xy_m[mesh.ends[:, 0]]
        self.lengths_m = np.hypot(*chords_m.T)
        self.dofs = mesh.dofs[mesh.ends].reshape(-1, 6)
        self.size = int(mesh.dofs.max()) + 1
        self.to_local = _rotations(*(chords_m / self.lengths_m[:, None]).T)
        # Each member's end forces, in its own axes, from its ends' movements in the deck's.
        self.end_forces = _member_matrices(mesh, self.lengths_m) @ self.to_local
        values = self.to_local.transpose(0, 2, 1) @ self.end_forces
        places = (np.repeat(self.dofs, 6, axis=1).ravel(), np.tile(self.dofs, 6).ravel())
        self.matrix = sparse.csc_array((values.ravel(), places), shape=(self.size, self.size))
        self.bearings = mesh.dofs[mesh.bearings, 0]
        self._free = np.setdiff1d(np.arange(self.size), self.bearings)
        try:
            free = self.matrix[self._free][:, self._free].tocsc()
            self._factors = splu(free, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
            # With every bearing lowered by one, a sound grillage follows as a whole.
            settled = np.zeros((self.size, 1))
            settled[self.bearings] = 1
            sound = bool(abs(self.solve(-self.matrix @ settled, settled)[mesh.dofs[:, 0]] - 1).max() < _BALANCE)
        except RuntimeError:
            sound = False
        if not sound:
            raise UnstableModelError("The deck's members do not make a stable grillage. Check their sizes.")

    def solve(self, loads: Floats, settlements: Floats) -> Floats:
        """The movements under each column of loads, where the bearings have settled as that column says."""
        movements = settlements.copy()
        movements[self._free] = self._factors.solve(loads[self._free])
        return movements


def _rotations(cos: Floats, sin: Floats) -> Floats:
    """For each member, from its ends' movements in the deck's axes to those in its own."""
    rotations = np.zeros((len(cos), 6, 6))
    for end in (0, 3):
        rotations[:, end, end] = 1
        rotations[:, end + 1 : end + 3, end + 1 : end + 3] = np.array([[cos, sin], [-sin, cos]]).transpose(2, 0, 1)
    return rotations


def _member_matrices(mesh: Mesh, lengths_m: Floats) -> Floats:
    """Timoshenko beams, which are Euler's where the shear stiffness is infinite."""
    shear_flexibility = 12 * mesh.bending / (mesh.shear * lengths_m**2)
    force = np.full_like(shear_flexibility, 12)
    couple = 6 * lengths_m
    near = (4 + shear_flexibility) * lengths_m**2
    far = (2 - shear_flexibility) * lengths_m**2
    bending = np.array(
        [
            [force, couple, -force, couple],
            [couple, near, -couple, far],
            [-force, -couple, force, -couple],
            [couple, far, -couple, near],
        ]
    )
    matrices = np.zeros((6, 6, len(shear_flexibility)))
    matrices[np.ix_(BENDS, BENDS)] = bending * mesh.bending / (lengths_m**3 * (1 + shear_flexibility))
    matrices[np.ix_(TWISTS, TWISTS)] = np.array([[1, -1], [-1, 1]])[:, :, None] * mesh.torsion / lengths_m
    return matrices.transpose(2, 0, 1)
