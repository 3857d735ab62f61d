from types import SimpleNamespace

import pytest

from benchmarks.validation import bridge_formula, closed_forms, decks
from benchmarks.validation.summary import PAGE, page, section
from benchmarks.validation.table import Row, line_of, read_table, topics

TOPIC = SimpleNamespace(TITLE="Topic")


def summarised(*rows):
    return section(TOPIC, [line_of(TOPIC.TITLE, row) for row in rows])


@pytest.mark.parametrize("topic", [closed_forms, bridge_formula, decks])
def test_exact_topics_are_met_and_in_the_table_as_they_compute(topic):
    rows = list(topic.rows())
    assert rows and max(abs(row.difference) for row in rows) < 0.003
    stored = [line for line in read_table() if line["topic"] == topic.TITLE]
    assert stored == [line_of(topic.TITLE, row) for row in rows]


def test_every_topic_is_in_the_table():
    assert {line["topic"] for line in read_table()} == {topic.TITLE for topic in topics()}


def test_the_page_summarises_the_table():
    assert PAGE.read_text(encoding="utf-8") == page(read_table())


def test_a_miss_is_shown_with_its_reason():
    text = summarised(Row("A", "near", 100, 102), Row("A", "off", 100, 95), Row("A", "far", 100, 85, "A misprint."))
    assert text == "## Topic\n\nWithin 3 %: 1 of 3.\n\n- **far: −15 %.** A misprint.\n"


@pytest.mark.parametrize("row", [Row("A", "far", 100, 85), Row("A", "from nothing", 0, 1)])
def test_a_miss_needs_a_reason(row):
    with pytest.raises(ValueError, match=row.quantity):
        summarised(row)
