"""A calculation sheet: one vehicle against one kind of a unit's second-level data."""

from dataclasses import dataclass, field

from analysis.capacity.steps import Block, Step, Verification
from permits.engine.findings import Finding, Note


@dataclass
class CalculationSheet:
    findings: list[Finding] = field(default_factory=list)
    basis: list[Step] = field(default_factory=list)
    blocks: list[tuple[str, Block]] = field(default_factory=list)  # with their headings
    summary: list[tuple[str, Verification]] = field(default_factory=list)  # each check at its worst, lowest first
    cleared: list[str] = field(default_factory=list)  # what the sheet decides in place of the comparison
    assumptions: list[Note] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)  # what it does not look at
    method: str = ""  # of deck distribution
    figure: str = ""
