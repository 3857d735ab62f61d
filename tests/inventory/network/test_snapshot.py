"""What a process remembers of the cadastre is bounded, and forgetting changes no answer."""

import weakref

import pytest

from inventory.collector import without_collector
from inventory.network import snapshot
from tests.inventory.network.toy import bridge, codes, lay, road

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _six_bridges():
    lay(road("AA-001", 0, 20, (0, 0), (20, 0)))
    for km in range(1, 7):
        bridge(f"B{km}", "AA-001", km)


def test_only_the_latest_records_of_a_large_cadastre_are_held(monkeypatch):
    monkeypatch.setattr(snapshot, "MOST_RECORDS", 3)
    monkeypatch.setattr(snapshot, "_LAZY_READS", 0)
    assert codes("AA-001:0-3.5") == ["B1", "B2", "B3"]
    in_use = snapshot.current().records([])

    assert codes("AA-001:2.5-5.5") == ["B3", "B4", "B5"]
    assert {record.code for record in snapshot.current().records([]).values()} == {"B3", "B4", "B5"}
    assert {record.code for record in in_use.values()} == {"B1", "B2", "B3"}


def test_a_route_with_more_structures_than_are_held_meets_them_all(monkeypatch):
    monkeypatch.setattr(snapshot, "MOST_RECORDS", 3)
    assert codes("AA-001:0-2.5") == ["B1", "B2"]
    assert codes("AA-001:0-20") == ["B1", "B2", "B3", "B4", "B5", "B6"]


@without_collector()
def test_an_outdated_snapshot_goes_at_once_though_what_it_remembers_refers_to_it():
    outdated = weakref.ref(snapshot.current())
    outdated().memo["a judge"] = [outdated()]
    bridge("B7", "AA-001", 7)
    snapshot.current()
    assert outdated() is None
