"""The texts that the pages' own scripts translate."""

from functools import cache
from pathlib import Path

from babel.messages.extract import extract_from_file

from travessia.paths import ASSETS


def texts_in(script: Path) -> list[str]:
    found = extract_from_file("javascript", script, {"gettext": None}, options={"parse_template_string": True})
    return [text if isinstance(text, str) else text[0] for _, text, _, _ in found]


# benchmarks.caches: saves 15 ms a page.
@cache
def script_texts() -> tuple[str, ...]:
    return tuple(sorted({text for script in (ASSETS / "static" / "js").rglob("*.js") for text in texts_in(script)}))
