import os
from pathlib import Path

import pytest
from django.core.cache import cache
from hypothesis import settings

from inventory.collector import collect_rarely

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

collect_rarely()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    if not REAL_DATA.is_dir():
        pytest.skip("the agencies' real files are not in ../shared/data")
    return REAL_DATA


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI has every service, browser and peer, so there a skip is a failure. Only the real files may be absent."""
    report = yield
    if report.skipped and os.environ.get("TRAVESSIA_NO_SKIPS") and "../shared/data" not in str(report.longrepr):
        report.outcome = "failed"
        report.longrepr = f"Skipped where nothing may be: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _fresh_rate_limits():
    cache.clear()


@pytest.fixture
def region(db):
    """The demo's synthetic region, in the test database."""
    from travessia.demo.region import load_region

    load_region()


@pytest.fixture
def office(db):
    """A small agency with an account for each role: see tests/permits/office.py."""
    from tests.permits.office import open_office

    return open_office()


def pytest_addoption(parser):
    parser.addoption("--database-only", action="store_true", help="leave out tests that no database could affect")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--database-only"):
        items[:] = [item for item in items if _may_touch_a_database(item) and not _once_is_enough(item)]
    # The longest file goes first, or one process would still be at it when the others have ended.
    items.sort(key=lambda item: item.path.name != "test_experiments.py")


def _once_is_enough(item):
    """Slow, and of what is the same on both. The browser still goes through the map, imports and the office on both."""
    pages_only = item.path.parent.name == "browser" and item.path.stem not in {"test_map", "test_import", "test_office"}
    return pages_only or item.name == "test_every_route_as_every_role_and_as_another_carrier"


def _may_touch_a_database(item):
    """Through Django's fixtures, or through the servers and commands that operations and the command line start."""
    return (
        item.get_closest_marker("django_db")
        or {"db", "transactional_db", "live_server", "django_db_setup"} & set(item.fixturenames)
        or item.path.parent.name in {"operations", "travessia", "browser"}
    )
