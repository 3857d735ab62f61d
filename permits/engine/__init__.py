"""From frozen records to a verdict for each bridge and a decision for the trip. Only `gathering` reads the database."""

from permits.engine.assessment import Assessment, assess, assess_crossing, assess_stretch
from permits.engine.decision import DECISIONS, Decision, decide
from permits.engine.findings import worst
from permits.engine.inputs import Inputs, engine_version

__all__ = [
    "DECISIONS",
    "Assessment",
    "Decision",
    "Inputs",
    "assess",
    "assess_crossing",
    "assess_stretch",
    "decide",
    "engine_version",
    "worst",
]
