"""Patterns that find what people type, with or without its accents, on either database."""

import re

from inventory.text import fold

_ACCENTED = {"a": "áàâãä", "e": "éèêë", "i": "íìîï", "o": "óòôõö", "u": "úùûü", "c": "ç", "n": "ñ"}
# A Mercosul plate has one of these where the old one had the digit of that position.
_MERCOSUL_LETTERS = "ABCDEFGHIJ"
_MOST_WORDS = 8


def word_patterns(text: str) -> list[str]:
    """For `iregex`: a pattern for each word."""
    return ["".join(map(_any_accent, word)) for word in fold(text).split()[:_MOST_WORDS]]


def _any_accent(character: str) -> str:
    if character not in _ACCENTED:
        return re.escape(character)
    # A database's locale may not know their capitals, and SQLite keeps them escaped inside JSON.
    accented = _ACCENTED[character] + _ACCENTED[character].upper()
    escaped = (rf"\\u{ord(letter):04x}" for letter in accented)
    return f"(?:{'|'.join([character, *accented, *escaped])})"


def plate_pattern(text: str) -> str | None:
    """For `regex` on a list of units: a plate or a part of one, in its old and its Mercosul form alike."""
    typed = re.sub(r"[\s.-]", "", text).upper()
    if not re.fullmatch(r"[A-Z0-9]{3,7}", typed):
        return None
    parts = list(typed)
    # A plate's fifth character can be told in its beginning, or in its last four alone.
    if found := re.match(r"[A-Z]{3}[0-9]([0-9A-J])|[0-9]([0-9A-J])[0-9]{2}$", typed):
        fifth = found.start(found.lastindex or 0)
        digit = int(typed[fifth]) if typed[fifth].isdigit() else _MERCOSUL_LETTERS.index(typed[fifth])
        parts[fifth] = f"[{digit}{_MERCOSUL_LETTERS[digit]}]"
    # Only plates are texts of seven such characters.
    return f'"(?=[A-Z0-9]{{7}}")[A-Z0-9]*{"".join(parts)}'
