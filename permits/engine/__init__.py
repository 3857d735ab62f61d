"""From frozen records to a verdict for each bridge and a decision for the trip. It needs no Django and no database."""

from permits.engine.assessment import Assessment, assess, assess_crossing, assess_stretch
from permits.engine.decision import DECISIONS, Decision, decide
from permits.engine.examination import Examination, examine_crossing
from permits.engine.findings import worst
from permits.engine.inputs import Inputs
from permits.engine.results import reword
from permits.engine.version import engine_version

__all__ = [
    "DECISIONS",
    "Assessment",
    "Decision",
    "Examination",
    "Inputs",
    "assess",
    "assess_crossing",
    "assess_stretch",
    "decide",
    "engine_version",
    "examine_crossing",
    "reword",
    "worst",
]
