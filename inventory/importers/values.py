"""Numbers, dates and text as people type them. What has two readings is refused, not guessed."""

import json
import math
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any

from analysis import InputError
from inventory.addresses import parse_km
from inventory.text import fold, quoted, repaired

_BLANKS = re.compile(
    r"[-–—?.]*|n/?[ad]|n\.[ad]\.?|s/[ind]|#n/[ad]|nan|<?null>?|none|unknown|desconhecid[oa]"
    r"|sem (informacao|nota|dados?)|nao (se aplica|informad[oa]|disponivel|identificad[oa]|avaliad[oa])"
)
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\ufeff]")
_FIGURES = re.compile(r"[-+0-9.,/]{1,40}")
_UNITS = {"m": "m|metros?", "t": "t|tf|ton|toneladas?", "deg": "°|o|graus?", "kn_m": "kn/m", "": "(?!)"}
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_DECIMAL = re.compile(r"[+-]?(?:\d+|\d{1,3}(?:[.,]\d{3})+)([.,])\d+", re.ASCII)
_REPEAT = re.compile(r" ?(\d{1,3}) ?[x×*](.+)")
_TIME = r"(?:[ t,]+\d{1,2}:\d\d.*)?"
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d{1,2})\2(\d{1,2})" + _TIME)
_YEAR_LAST = re.compile(r"(\d{1,2})(?:[-/. ]| de )(\d{1,2}|[a-z]{3,9})\.?(?:[-/. ]| de )(\d{4}|\d\d)" + _TIME)
_MONTH_FIRST = re.compile(r"([a-z]{3,9})\.? (\d{1,2}),? (\d{4})" + _TIME)
_MONTHS = (
    "jan",
    "fev feb",
    "mar",
    "abr apr",
    "mai may",
    "jun",
    "jul",
    "ago aug",
    "set sep",
    "out oct",
    "nov",
    "dez dec",
)


def plain(cell: Any) -> str:
    """A cell's text for matching: folded, with an ordinary minus, and without what spreadsheets add to keep it text."""
    if isinstance(cell, str) and _FIGURES.fullmatch(cell):
        return cell
    return fold(text(cell)[:200]).replace("−", "-").replace("’", "'").removeprefix("'")


def is_blank(cell: Any) -> bool:
    if not isinstance(cell, str):
        return cell is None or cell != cell
    return not cell[-1:].isdigit() and bool(_BLANKS.fullmatch(plain(cell).rstrip("* ")))


def text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    value = _INVISIBLE.sub("", repaired(str(cell))).strip()
    return value[2:-1] if value.startswith('="') and value.endswith('"') and value.count('"') == 2 else value


def decimal_marks(cells: Iterable[Any], *, never_grouped: bool = False) -> set[str]:
    """The marks that these cells prove to be decimal: "12,5" does, "1,250" does not."""
    marks = set()
    for cell in {cell.strip(" mt") for cell in cells if isinstance(cell, str)}:
        match = _DECIMAL.fullmatch(cell)
        if match and cell.count(match[1]) == 1 and (never_grouped or not _TWO_READINGS.fullmatch(cell)):
            marks.add(match[1])
    return marks


def number(cell: Any, marks: set[str], unit: str = "", within: tuple[float, float] | None = None) -> float:
    """`marks` are the decimal marks in use. Without them, "1.250" is read only if one reading is `within` range."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell
    value = plain(cell)
    if not value[-1:].isdigit():
        value = re.sub(rf" ?({_UNITS[unit]})$", "", value)
    if match := _TWO_READINGS.fullmatch(value):
        small, large = float(value.replace(",", ".")), float(value.replace(match[1], ""))
        possible = [reading for reading in (small, large) if not within or within[0] <= reading <= within[1]]
        if len(possible) < 2:
            return (possible or [small])[0]
        if len(marks) == 1:
            return small if match[1] in marks else large
        raise _ambiguous(cell, small, large)
    if _NUMBER.fullmatch(value) and math.isfinite(float(value.replace(",", "."))):
        return float(value.replace(",", "."))
    if match := _GROUPED.fullmatch(value):
        return float(f"{match[1].replace(match[2], '')}.{match[3] or 0}")
    raise InputError("{value} is not a number.", value=quoted(cell))


def _ambiguous(cell: Any, small: float, large: float) -> InputError:
    return InputError("{value} could be {one} or {other}.", value=quoted(cell), one=f"{small:g}", other=f"{large:g}")


def kilometre(cell: Any, marks: set[str]) -> float:
    if not isinstance(cell, str):
        return parse_km(cell)
    value = re.sub(r"^(\d)[ '](?=\d{3}([.,]\d+)?$)", r"\1", plain(cell))
    if (match := re.fullmatch(r"[1-9]([.,])\d{3}", value)) and marks and match[1] not in marks:
        raise _ambiguous(cell, float(value.replace(",", ".")), float(value.replace(match[1], "")))
    return parse_km(number(value, marks) if _NUMBER.fullmatch(value) and "e" in value else value)


def numbers(cell: Any, marks: set[str], within: tuple[float, float]) -> list[Any]:
    """ "20+24+20", "20; 24; 20", "3 x 20" or a JSON list."""
    if isinstance(cell, str) and cell.lstrip().startswith("["):
        cell = structured(cell)
    if isinstance(cell, list | tuple):
        return list(cell)
    if not isinstance(cell, str):
        return [number(cell, marks)]
    found = []
    for part in re.split("[+;|]", fold(cell[:10_000])):
        repeat = _REPEAT.fullmatch(part)
        found += [number(repeat[2] if repeat else part, marks, "m", within)] * (int(repeat[1]) if repeat else 1)
    return found


def structured(cell: Any) -> Any:
    try:
        return json.loads(cell) if isinstance(cell, str) else cell
    except (ValueError, RecursionError):
        raise InputError(
            "{value} is not written as an export writes this column. Enter it on the bridge's page instead.",
            value=quoted(cell),
        ) from None


def has_month_first(cells: Iterable[Any]) -> bool:
    matches = (_YEAR_LAST.fullmatch(plain(cell)) for cell in {cell for cell in cells if isinstance(cell, str)})
    return any(match and match[2].isdigit() and int(match[1]) <= 12 < int(match[2]) <= 31 for match in matches)


def day(cell: Any, *, month_first_seen: bool = False) -> date:
    """Day first. Where the column also has a date that can only be month first, 03/04 has two readings."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    value = plain(cell)
    if serial := re.fullmatch(r"([1-5]\d{4})([.,]\d+)?", value):  # a spreadsheet's date that has lost its format
        return date(1899, 12, 30) + timedelta(days=int(serial[1]))
    # With no day or no month, the earliest that it can be: a grade must not seem more recent than it is.
    if partly := re.fullmatch(r"(?:(0?[1-9]|1[0-2])[-/])?((?:19|20)\d\d)(?:[.,]0)?", value):
        return date(int(partly[2]), int(partly[1] or 1), 1)
    try:
        if (match := _YEAR_FIRST.fullmatch(value)) and len(value) >= 8:
            return date(int(match[1]), int(match[3]), int(match[4]))
        if match := _MONTH_FIRST.fullmatch(value):
            return date(int(match[3]), _month(match[1]), int(match[2]))
        if match := _YEAR_LAST.fullmatch(value):
            first, second, year = int(match[1]), _month(match[2]), int(match[3])
            if year < 100:
                year += 2000 if year <= date.today().year % 100 else 1900
            if not (month_first_seen and match[2].isdigit() and first != second and max(first, second) <= 12):
                return date(year, first, second) if second > 12 else date(year, second, first)
    except ValueError:
        match = None
    if match:
        raise InputError("{value} could have its day or its month first.", value=quoted(cell))
    raise InputError("{value} is not a date.", value=quoted(cell))


def _month(name: str) -> int:
    return int(name) if name.isdigit() else next((n for n, m in enumerate(_MONTHS, 1) if name[:3] in m.split()), 0)
