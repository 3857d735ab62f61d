from benchmarks.validation.summary import PAGE, page
from benchmarks.validation.table import TABLE, line_of, topics, write_table

lines = [line_of(topic.TITLE, row) for topic in topics() for row in topic.rows()]
write_table(lines)
PAGE.write_text(page(lines), encoding="utf-8")
print(f"Wrote {TABLE} and {PAGE}")
