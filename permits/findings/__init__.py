"""Findings and notes, and their sentences in the reader's language."""

from permits.findings.records import RANK, STRUCTURAL, Deferred, Finding, Note, worst
from permits.findings.words import check_label, field_label, term

__all__ = ["RANK", "STRUCTURAL", "Deferred", "Finding", "Note", "check_label", "field_label", "term", "worst"]
