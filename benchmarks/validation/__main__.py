from pathlib import Path

from benchmarks.validation.table import page

target = Path(__file__).resolve().parents[2] / "docs" / "validation.md"
target.write_text(page(), encoding="utf-8")
print(f"Wrote {target}")
