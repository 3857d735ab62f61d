"""From frozen records to a verdict for each bridge and a decision for the trip. Only `gathering` reads the database."""

from permits.decision.assessment import Assessment, assess, assess_crossing, assess_stretch
from permits.decision.deciding import DECISIONS, Decision, decide
from permits.decision.inputs import Inputs, engine_version
from permits.decision.notes import reword
from permits.findings import worst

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
    "reword",
    "worst",
]
