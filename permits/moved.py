"""Where the modules that earlier releases published have gone."""

from analysis.forwarding import Moves

MOVED: Moves = {
    "permits.decision": ("permits.engine",),
    "permits.decision.assessment": ("permits.engine.assessment",),
    "permits.decision.deciding": ("permits.engine.decision",),
    "permits.decision.gathering": ("permits.gathering",),
    "permits.decision.inputs": ("permits.engine",),
    "permits.decision.notes": ("permits.engine.results",),
    "permits.findings": ("permits.engine.findings", "permits.engine.table", "permits.retired", "permits.wording.words"),
    "permits.findings.records": ("permits.engine.findings", "permits.engine.table", "permits.retired"),
    "permits.findings.words": ("permits.wording.words",),
    "permits.policies": ("permits.engine.policies",),
    "permits.policies.loading": ("permits.engine.policies.loading",),
    "permits.policies.schema": ("permits.engine.policies.schema",),
    "permits.trips": ("permits.engine.trips",),
    "permits.vehicles": ("permits.engine.vehicles",),
    "permits.vehicles.builtin": ("permits.engine.vehicles.builtin",),
    "permits.vehicles.loading": ("permits.engine.vehicles.loading",),
    "permits.vehicles.parsing": ("permits.engine.vehicles.parsing",),
    "permits.vehicles.spec": ("permits.engine.vehicles.spec",),
}
