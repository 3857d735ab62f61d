from pathlib import Path

import pytest

from benchmarks.validation import bridge_formula, closed_forms, decks
from benchmarks.validation.table import Row, section, topics

PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"


@pytest.mark.parametrize("topic", [closed_forms, bridge_formula, decks])
def test_exact_topics_are_met_and_on_the_page_as_they_compute(topic):
    rows = list(topic.rows())
    assert rows and max(abs(row.difference) for row in rows) < 0.003
    assert section(topic.TITLE, getattr(topic, "NOTES", ""), rows) in PAGE.read_text(encoding="utf-8")


def test_every_topic_is_on_the_page():
    assert [topic.TITLE for topic in topics() if f"## {topic.TITLE}\n" not in PAGE.read_text(encoding="utf-8")] == []


def test_a_miss_stands_out():
    text = section("Topic", "", [Row("A", "near", 100, 102), Row("A", "far", 100, 85), Row("A", "from nothing", 0, 1)])
    assert "| +2.0 % |" in text and "| **−15.0 %** |" in text and "| **—** |" in text
