"""Reading settings from the environment. An empty variable is an unset one, and a bad value is refused by name."""

import math
import os
from datetime import date
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

_FLAGS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("0", "false", "no", "off"), False)


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def _refusal(name: str, expected: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name} must be {expected}, not {text(name)[:80]!r}.")


def choice(name: str, choices: tuple[str, ...], default: str) -> str:
    if (value := text(name, default).lower()) not in choices:
        raise _refusal(name, " or ".join(choices))
    return value


def flag(name: str, *, default: bool = False) -> bool:
    if (value := text(name, str(default)).lower()) not in _FLAGS:
        raise _refusal(name, "true or false")
    return _FLAGS[value]


def number(name: str, default: float) -> float:
    try:
        value = float(text(name, str(default)))
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise _refusal(name, "a positive number")
    return value


def whole(name: str, default: int) -> int:
    if not (value := text(name, str(default))).isdecimal() or not int(value):
        raise _refusal(name, "a positive whole number")
    return int(value)


def time_zone(name: str, default: str) -> str:
    try:
        return ZoneInfo(text(name, default)).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise _refusal(name, f"a time zone such as {default}") from None


def holiday_calendar(name: str, default: str) -> str:
    """A country, or a country and one of its states, as the `holidays` library knows them."""
    if not (calendar := text(name).upper()):
        return default
    import holidays

    country, _, subdivision = calendar.partition("-")
    try:
        holidays.country_holidays(country, subdiv=subdivision or None)
    except NotImplementedError:
        raise _refusal(name, "a country or a state, such as BR or BR-SP") from None
    return calendar


def dates(name: str) -> tuple[date, ...]:
    try:
        return tuple(date.fromisoformat(day) for day in text(name).replace(",", " ").split())
    except ValueError:
        raise _refusal(name, "dates such as 2027-02-08,2027-02-09") from None


def secret(name: str) -> str:
    """The variable's value, or the content of the file that the variable ending in _FILE names."""
    if not (path := text(f"{name}_FILE")):
        return os.environ.get(name, "")
    try:
        return Path(path).read_text(encoding="utf-8-sig").strip()
    except (OSError, UnicodeError) as error:
        raise ImproperlyConfigured(f"{name}_FILE cannot be read: {error}") from None


def embedded_database(home: Path) -> dict[str, Any]:
    # IMMEDIATE makes a second writer wait for its turn instead of failing halfway.
    options = {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE", "timeout": 60}
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": home / "travessia.sqlite3", "OPTIONS": options}


def database(home: Path) -> dict[str, Any]:
    if not (url := secret("DATABASE_URL").strip().replace("postgis://", "postgres://", 1)):
        return embedded_database(home)
    try:
        server: dict[str, Any] = dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True))
    except ValueError:
        server = {}
    if "sqlite" in server.get("ENGINE", ""):
        return embedded_database(home) | {"NAME": server["NAME"]}
    if "postgresql" not in server.get("ENGINE", ""):
        # The value is not repeated, since it may hold a password.
        raise ImproperlyConfigured("DATABASE_URL must look like postgres://user:password@host:5432/name.")
    # Without it, a server that has gone silent would hold each caller for minutes.
    server["OPTIONS"] = {"connect_timeout": 10, **server.get("OPTIONS", {})}
    return server
