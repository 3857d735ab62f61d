"""Does the regime require a document that an engineer must read?"""

from analysis import Outcome
from inventory.network.records import RouteScan
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding
from permits.engine.law.documents import required_documents
from permits.engine.trips import Trip


def check_trip(trip: Trip, scan: RouteScan | None) -> CheckResult:
    return to_be_read("study", trip, reader="engineer")


def to_be_read(check: str, trip: Trip, *, reader: str) -> CheckResult:
    """A review for each required document that is this reader's. The office sees to it that they are attached."""
    findings = [
        Finding(check, "to_read", Outcome.REVIEW, {"document": name, **document.texts})
        for name, document in required_documents(trip).items()
        if document.read_by == reader
    ]
    return CheckResult(tuple(findings))
