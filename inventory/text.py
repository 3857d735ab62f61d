"""Text as people type it, made comparable."""

import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower case, without accents, with single spaces."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(text.casefold().split())


def quoted(value: object) -> str:
    """A value as an error message shows it: short, and with no control characters."""
    return repr(value[:40] if isinstance(value, str) else value)[:60]
