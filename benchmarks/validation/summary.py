"""The manual's validation page: how close each topic of the table comes, and why it misses where it does."""

from collections import defaultdict
from types import ModuleType

from benchmarks.validation.table import TABLE, Line, topics

PAGE = TABLE.with_suffix(".md")
CLOSE_PERCENT = 3
MISS_PERCENT = 10
INTRODUCTION = f"""# Validation

[The full table]({TABLE.name}) sets Travessia's results against published values, closed forms and another program's.
A miss is a difference of over {MISS_PERCENT} %, and none is left out. `python -m benchmarks.validation`
rewrites the table and this page, with the `bench` extra. The table is in kN and kN·m unless stated. The sources are
[Santos's thesis](method.md), the CBCA [manual](theory/steel.md) and the *Mesoestrutura* [notes](theory/piers.md).
"""


def page(lines: list[Line]) -> str:
    sections = [section(topic, [line for line in lines if line["topic"] == topic.TITLE]) for topic in topics()]
    return "\n".join([INTRODUCTION, *sections])


def section(topic: ModuleType, lines: list[Line]) -> str:
    """A topic's heading, its counts, its assumptions and its misses. A miss with no explanation is an error."""
    close = [line for line in lines if abs(_percent(line)) <= CLOSE_PERCENT]
    misses = [line for line in lines if abs(_percent(line)) > MISS_PERCENT]
    counts = f"Within {CLOSE_PERCENT} %: {len(close)} of {len(lines)}."
    paragraphs = [f"## {topic.TITLE}", f"{counts} {getattr(topic, 'NOTES', '')}".strip()]

    by_reason = defaultdict(list)
    for line in misses:
        reason = getattr(topic, "MISSES", line["note"])
        if not reason:
            raise ValueError(f"Explain this miss: {topic.TITLE}; {line['quantity']}.")
        by_reason[reason].append(line)
    if by_reason:
        paragraphs.append("\n".join(f"- **{_named(missed)}.** {reason}" for reason, missed in by_reason.items()))
    return "\n\n".join(paragraphs) + "\n"


def _named(misses: list[Line]) -> str:
    percents = sorted(_percent(line) for line in misses)
    least = f"{percents[0]:+.0f}".replace("-", "−")
    greatest = f"{percents[-1]:+.0f}".replace("-", "−")
    if len(misses) == 1:
        return f"{misses[0]['quantity']}: {least} %"
    return f"{len(misses)} misses, from {least} to {greatest} %"


def _percent(line: Line) -> float:
    return float(line["difference_percent"])
