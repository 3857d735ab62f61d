"""The bridge, or the structural unit, that an address names."""

from typing import NamedTuple

from django.http import Http404
from django.shortcuts import get_object_or_404

from inventory.models import Bridge
from inventory.records import BridgeRecord, UnitRecord
from inventory.selectors import bridge_records


class BridgeUnit(NamedTuple):
    bridge: Bridge
    record: BridgeRecord
    unit: UnitRecord


def record_or_404(pk: int) -> BridgeRecord:
    bridge = get_object_or_404(Bridge.objects.only("pk"), pk=pk)
    return bridge_records([bridge.pk])[bridge.pk]


def unit_or_404(pk: int, number: int) -> BridgeUnit:
    """Units count from 1."""
    bridge = get_object_or_404(Bridge, pk=pk)
    record = bridge_records([bridge.pk])[bridge.pk]
    if not 1 <= number <= len(record.units):
        raise Http404
    return BridgeUnit(bridge, record, record.units[number - 1])
