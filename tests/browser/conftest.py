"""Chromium against a live server. A console error, a failed script or a request to another site fails the test."""

import shutil

import pytest
from django.conf import settings
from django.db import connections
from django.test import Client

FLAGS = [
    "--disable-gpu",
    "--enable-unsafe-swiftshader",  # WebGL in software, for the map
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 740}


@pytest.fixture(scope="package")
def browser(django_db_setup):
    sync_api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not on PATH")
    # Playwright runs an event loop in this thread, and Django keeps a separate connection while one runs.
    connections.close_all()
    with pytest.MonkeyPatch.context() as patch, sync_api.sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        sync_api.expect.set_options(timeout=30_000)
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        connections.close_all()


@pytest.fixture
def console_errors():
    """What has gone wrong in the browser. A test that causes an error on purpose asserts on it and clears the list."""
    return []


@pytest.fixture
def open_page(browser, live_server, transactional_db, console_errors):
    """Opens a tab with its own cookies: `open_page("/bridges/", user=analyst, language="pt-br", phone=True)`."""
    contexts = []

    def note_console(message):
        if message.type == "error":
            console_errors.append(f"{message.text} ({message.location['url']})")

    def note_request(request):
        if not request.url.startswith((live_server.url, "data:", "blob:")):
            console_errors.append(f"Request to another site: {request.url}")

    def open_(path="/", *, user=None, language="en", phone=False):
        context = browser.new_context(
            base_url=live_server.url, locale=language, viewport=PHONE if phone else DESKTOP, reduced_motion="reduce"
        )
        contexts.append(context)
        if user:
            client = Client()
            client.force_login(user, "django.contrib.auth.backends.ModelBackend")
            name = settings.SESSION_COOKIE_NAME
            context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])
        context.on("console", note_console)
        context.on("weberror", lambda error: console_errors.append(str(error.error)))
        context.on("request", note_request)
        page = context.new_page()
        page.goto(path)
        return page

    yield open_
    errors = list(console_errors)
    for context in contexts:
        context.close()
    assert not errors


@pytest.fixture(scope="session")
def assert_accessible():
    """Fails on a serious or critical axe finding, or on a page that scrolls sideways."""
    axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe-core is not installed").Axe()

    def check(page, without=()):
        """`without` names rules of axe-core to leave out."""
        # The rule of regions is slow, and never more than moderate.
        rules = {name: {"enabled": False} for name in ("region", *without)}
        options = {"resultTypes": ["violations"], "preload": False, "rules": rules}
        if not page.evaluate("'axe' in window"):
            page.evaluate(axe.axe_script)
        # Only the violations come back: the rest of a report is large, and slow to pass to Python.
        violations = page.evaluate("async (options) => (await axe.run(options)).violations", options)
        serious = [
            f"{violation['id']}: {node['html'][:160]} {node['failureSummary']}"
            for violation in violations
            for node in violation["nodes"]
            if violation["impact"] in {"serious", "critical"}
        ]
        assert not serious, "\n".join([page.url, *serious])
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{page.url} scrolls sideways"

    return check
