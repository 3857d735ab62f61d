"""Text as people type it, made comparable."""

import re
import unicodedata

_UNSTORABLE = re.compile(r"[\0\ud800-\udfff]")
_ACCENTS = re.compile(r"[\u0300-\u036f]")
_DOUBLE_ENCODED = re.compile(r"[ÃÂâ][^\x00-\x7f]")
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def fold(text: str) -> str:
    """Lower case, without accents, with single spaces."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return " ".join(text.casefold().split())


def quoted(value: object) -> str:
    """A value as an error message shows it: short, and with no control characters."""
    return repr(value[:40] if isinstance(value, str) else value)[:60]


def storable(text: str) -> bool:
    """JSON can spell characters that no database holds."""
    return not _UNSTORABLE.search(text)


def repaired(text: str) -> str:
    """Undo UTF-8 that was read as cp1252 ("SÃ£o Paulo"), and give each accented letter one form."""
    if text.isascii():
        return text
    for _ in range(2):
        if not _DOUBLE_ENCODED.search(text):
            break
        try:
            text = b"".join(char.encode("latin-1" if char <= "ÿ" else "cp1252") for char in text).decode()
        except UnicodeError:
            break
    return unicodedata.normalize("NFC", text)


def defused(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{text}" if _FORMULA.match(text) else text


def undefused(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
