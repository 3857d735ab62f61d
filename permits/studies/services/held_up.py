"""The records that keep requests waiting now. It reads stored decisions, so a page can afford it."""

import json
from collections import Counter, defaultdict
from typing import NamedTuple

from inventory.models import Bridge
from inventory.selectors import bridge_records
from permits.engine.repeats import unpacked_result
from permits.models import PermitRequest

_NEWEST_REQUESTS = 200


class HeldUp(NamedTuple):
    bridge: Bridge
    requests: int
    alone: int  # of those, the ones that nothing else stops
    missing: list[str]
    presumed: list[str]


def records_holding_up(most: int) -> list[HeldUp]:
    """Those that need a review in the most waiting requests."""
    waiting = PermitRequest.objects.filter(status__in=PermitRequest.QUEUED, evaluation__outcome="refer").order_by("-pk")
    requests: Counter[str] = Counter()
    alone: Counter[str] = Counter()
    missing: dict[str, dict[str, None]] = defaultdict(dict)
    for text in waiting.values_list("evaluation__result_json", flat=True)[:_NEWEST_REQUESTS].iterator(20):
        result = unpacked_result(json.loads(text))
        stopping = {row["code"]: row for row in result["bridges"] if row.get("effective", row["verdict"]) == "review"}
        has_other_causes = any(finding["outcome"] in ("review", "fail") for finding in result["findings"])
        for code, row in stopping.items():
            requests[code] += 1
            alone[code] += len(stopping) == 1 and not has_other_causes
            missing[code] |= dict.fromkeys(row["missing"])

    codes = sorted(requests, key=lambda code: (-requests[code], -alone[code], code))[:most]
    bridges = Bridge.objects.in_bulk(codes, field_name="code")
    records = bridge_records([bridge.pk for bridge in bridges.values()])
    rows = []
    for code in codes:
        if (bridge := bridges.get(code)) and (record := records.get(bridge.pk)):
            presumed = list(dict.fromkeys(value.field for unit in record.units for value in unit.presumed))
            still_missing = [field for field in missing[code] if field not in presumed]
            rows.append(HeldUp(bridge, requests[code], alone[code], still_missing, presumed))
    return rows
