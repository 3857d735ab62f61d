"""What a production installation refuses to start with. `check --deploy` lists the same causes."""

import logging
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core import checks
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.http.request import validate_host

from accounts.models import User
from accounts.second_factor import rekeying
from analysis import InputError
from travessia.demo.people import DOMAIN, NAMES

logger = logging.getLogger(__name__)
MIN_SECRET_LENGTH = 50
# Random hex has 16. A sentence or a repeated word that is padded to the length has fewer, or has spaces.
MIN_SECRET_SYMBOLS = 12
_PLACEHOLDERS = ("insecure", "change", "example", "secret", " ")


def _unsafe_settings() -> Iterator[tuple[int, str]]:
    key, site = settings.SECRET_KEY, urlsplit(settings.SITE_URL)
    guessable = len(set(key)) < MIN_SECRET_SYMBOLS or any(word in key.lower() for word in _PLACEHOLDERS)
    if len(key) < MIN_SECRET_LENGTH or guessable:
        yield 1, f"TRAVESSIA_SECRET_KEY must be {MIN_SECRET_LENGTH} or more random characters, or unset to get one."
    if any("*" in host or host.startswith(".") for host in settings.ALLOWED_HOSTS):
        yield 2, "TRAVESSIA_HOSTS must name each host, with no wildcard."
    if site.scheme != "https" or not site.hostname:
        yield 3, "TRAVESSIA_URL must be the public address, starting with https://."
    elif not validate_host(site.hostname, settings.ALLOWED_HOSTS):
        yield 4, "TRAVESSIA_HOSTS must include the host of TRAVESSIA_URL."
    if settings.DEBUG:
        yield 5, "TRAVESSIA_DEBUG must be off."
    if not settings.TRUSTED_PROXY:
        yield 6, "TRAVESSIA_TRUSTED_PROXY must be the address of the proxy that serves HTTPS."


def _unsafe_accounts() -> Iterator[tuple[int, str]]:
    if User._meta.db_table not in connection.introspection.table_names():
        return
    active = User.objects.filter(is_active=True)
    demos = active.filter(email__iendswith=f"@{DOMAIN}") | active.filter(first_name__in=NAMES.values())
    if names := ", ".join(demos.order_by("username").values_list("username", flat=True)):
        yield 7, f"The demo's accounts are active ({names}). Use a database that never held the demo."


def _unreadable_keys() -> str:
    executor = MigrationExecutor(connection)
    return "" if executor.migration_plan(executor.loader.graph.leaf_nodes("accounts")) else rekeying.warning()


def check_production(**_: Any) -> list[checks.CheckMessage]:
    found: list[checks.CheckMessage] = [
        checks.Error(cause, id=f"travessia.E{code:03}") for code, cause in (*_unsafe_settings(), *_unsafe_accounts())
    ]
    if not settings.EMAIL_HOST:
        found.append(checks.Warning("TRAVESSIA_SMTP_HOST is unset, so e-mail only goes to files.", id="travessia.W001"))
    if warning := _unreadable_keys():
        found.append(checks.Warning(warning, id="travessia.W002"))
    return found


def refuse_unsafe_start() -> None:
    if not settings.PRODUCTION:
        return
    found = check_production()
    if causes := [message.msg for message in found if message.is_serious()]:
        raise InputError("\n  ".join(["These settings are not safe for production:", *causes]))
    for message in found:
        logger.warning(message.msg)
