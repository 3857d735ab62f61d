"""The copy of the network on disk never gives an answer that the database would not."""

import pytest

from inventory.network import kept, network, snapshot
from inventory.revision import network_revision
from tests.inventory.network.toy import connect, lay, road, way

pytestmark = pytest.mark.django_db
TURN = "AA-001:1-8;BB-002:0-9"


@pytest.fixture
def copy(settings, tmp_path, monkeypatch):
    settings.TRAVESSIA_HOME = tmp_path
    monkeypatch.setattr(network, "LEAST_KEPT_STRETCHES", 1)
    lay(road("AA-001", 0, 20, (0, 0), (20, 0)), road("BB-002", 0, 10, (8, 0), (8, 10)))
    assert way("AA-001:1", "BB-002:9") == TURN
    monkeypatch.setattr(snapshot, "_latest", None)
    return tmp_path / "cache" / "network"


def test_a_new_process_reads_it_instead_of_building_a_graph(copy, monkeypatch):
    monkeypatch.setattr(network, "Graph", None)
    assert way("AA-001:1", "BB-002:9") == TURN


def test_it_is_not_used_once_the_roads_change(copy):
    connect("forbidden", "AA-001", 8, "BB-002", 0)
    assert way("AA-001:1", "BB-002:9") is None


def test_a_damaged_one_is_replaced(copy):
    size = copy.stat().st_size
    copy.write_bytes(copy.read_bytes()[: size // 2])
    assert way("AA-001:1", "BB-002:9") == TURN
    assert copy.stat().st_size == size


def test_one_that_was_altered_is_not_read_though_it_would_unpickle(copy):
    assert kept.read(network_revision())
    copy.write_bytes(copy.read_bytes().replace(b"BB-002", b"BB-003"))
    assert kept.read(network_revision()) is None
    assert way("AA-001:1", "BB-002:9") == TURN


def test_another_installation_s_is_not_read(copy, settings):
    settings.SECRET_KEY = "another installation's"
    assert kept.read(network_revision()) is None


def test_routes_are_found_where_it_can_be_neither_read_nor_written(copy, caplog):
    copy.unlink()
    copy.mkdir()
    assert way("AA-001:1", "BB-002:9") == TURN
    assert "cannot be kept on disk" in caplog.text
