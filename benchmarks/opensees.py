"""The same grillage in OpenSees, solved once for every position of a vehicle."""

import math
from collections.abc import Sequence

import numpy as np
import openseespy.opensees as ops

from analysis._kernels.lines import MOMENT, REACTION
from analysis.grillage.mesh import Mesh
from analysis.grillage.surfaces import Probe
from analysis.loading import Floats

# A member, how far along it, and the load in kN.
Wheel = tuple[int, float, float]


class Peer:
    """Only the mesh is shared. OpenSees keeps one model at a time, so use a peer before building the next."""

    def __init__(self, mesh: Mesh, probes: Sequence[Probe]) -> None:
        self.mesh = mesh
        self.lengths_m = np.hypot(*np.diff(mesh.xy_m[mesh.ends], axis=1)[:, 0].T)
        (self.piece,) = mesh.pieces
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node, (x_m, y_m) in enumerate(mesh.xy_m.tolist()):
            ops.node(node, x_m, y_m, 0.0)
            ops.fix(node, 1, 1, int(node in mesh.bearings), 0, 0, 1)
        ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
        stiffnesses = np.column_stack([mesh.bending, np.maximum(mesh.torsion, 1e-12), mesh.shear]).tolist()
        for member, (ends, (bending, torsion, shear)) in enumerate(zip(mesh.ends.tolist(), stiffnesses, strict=True)):
            if math.isfinite(shear):
                ops.element("ElasticTimoshenkoBeam", member, *ends, 1.0, 1.0, 1.0, torsion, bending, 1.0, 1.0, shear, 1)
            else:
                ops.element("elasticBeamColumn", member, *ends, 1.0, 1.0, 1.0, torsion, bending, 1.0, 1)
        ops.timeSeries("Constant", 1)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandSPD")
        # A new member load makes OpenSees discard its matrix, so `-factorOnce` cannot be used.
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        self.readings = [self._reading(line, probe) for line in range(len(self.piece.chains)) for probe in probes]

    def place(self, line: int, s_m: float) -> tuple[int, float] | None:
        chain = self.piece.chains[line]
        if not chain.s_m[0] <= s_m <= chain.s_m[-1]:
            return None
        own = max(int(np.searchsorted(chain.s_m, s_m)) - 1, 0)
        return chain.first_member + own, float((s_m - chain.s_m[own]) / (chain.s_m[own + 1] - chain.s_m[own]))

    def effects(self, wheels: Sequence[Wheel]) -> Floats:
        """In the order of the influence surfaces' columns."""
        ops.pattern("Plain", 1, 1)
        for member, part, load_kn in wheels:
            ops.eleLoad("-ele", member, "-type", "-beamPoint", 0.0, -load_kn, part)
        if ops.analyze(1):
            raise RuntimeError("OpenSees could not solve the grillage.")
        ops.reactions()
        found = []
        for kind, target, part in self.readings:
            if kind == REACTION:
                found.append(ops.nodeReaction(target, 3))
                continue
            forces, length_m = ops.eleResponse(target, "localForce"), self.lengths_m[target]
            passed = [(load_kn, part - at) for member, at, load_kn in wheels if member == target and at < part]
            if kind == MOMENT:
                found.append(forces[4] + (forces[2] * part - sum(kn * behind for kn, behind in passed)) * length_m)
            else:
                found.append(forces[2] - sum(load_kn for load_kn, _ in passed))
        ops.remove("loadPattern", 1)
        return np.array(found)

    def crossing(
        self, lines: tuple[int, int], loads_kn: Sequence[float], offsets_m: Sequence[float], s_m: Floats
    ) -> Floats:
        """The greatest effect of each sign, with the wheels on two girders, in both directions."""
        step_m, found = s_m[1] - s_m[0], []
        beyond_m = step_m * np.arange(1, math.ceil(offsets_m[-1] / step_m) + 1)
        for direction, fronts_m in ((1, np.append(s_m, s_m[-1] + beyond_m)), (-1, np.append(s_m[0] - beyond_m, s_m))):
            for front_m in fronts_m.tolist():
                wheels = [
                    (*place, load_kn / 2)
                    for load_kn, offset_m in zip(loads_kn, offsets_m, strict=True)
                    for line in lines
                    if (place := self.place(line, front_m - direction * offset_m))
                ]
                found.append(self.effects(wheels))
        return np.maximum([np.max(found, axis=0), -np.min(found, axis=0)], 0)

    def _reading(self, line: int, probe: Probe) -> tuple[int, int, float]:
        mesh = self.mesh
        if probe.kind == REACTION:
            return REACTION, int(mesh.bearings[abs(np.array(mesh.beam.supports_m) - probe.u_m).argmin(), line]), 0.0
        place = self.place(
            line, probe.u_m + (-1e-5 if probe.before else 1e-5) + mesh.section.lines_m[line] * mesh.alignment.lean
        )
        assert place is not None
        return probe.kind, *place
