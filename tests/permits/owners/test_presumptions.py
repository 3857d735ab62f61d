"""Presumptions for the network, an owner and a region, and what is shown before one is signed."""

import pytest

from analysis import InputError
from inventory import services
from inventory.models import Owner, Presumption
from inventory.selectors import bridge_records
from tests.inventory.network import toy
from tests.permits.office import REFERRED, settled
from tests.permits.owners.test_owners import concede


@pytest.fixture
def sign(office):
    toy.lay(
        toy.road("AA-001", 0, 10, (0, 50), (10, 50), municipality="Itaúna"),
        toy.road("AA-001", 10, 30, (10, 50), (30, 50), municipality="Beta"),
    )
    concede("AA-001", 0, 20)
    for km in (2, 5, 15, 25):
        toy.bridge(f"AT-{km}", "AA-001", km)

    def signed(design_class, **place):
        values = {"design_class": design_class, "reason": "Drawings", **place}
        return services.sign_presumption(values=values, author=services.Author(office.engineer))

    return signed


def test_the_narrower_presumption_wins_whatever_the_order_of_signing(sign):
    sign("TB-12", road="AA-001", km_from=0, km_to=3)
    sign("TB-24", municipalities="itauna")
    sign("TB-30", owner=Owner.objects.get())
    sign("TB-36", whole_network=True)
    classes = {bridge.code: bridge.units[0].structure.design_class for bridge in bridge_records().values()}
    assert [classes[f"AT-{km}"] for km in (2, 5, 15, 25)] == ["TB-12", "TB-24", "TB-30", "TB-36"]
    assert classes["GOOD"] == "TB-45"


def test_a_place_that_does_not_exist_is_refused(sign):
    for place, cause in (
        ({"road": "AA-002"}, "no road AA-002"),
        ({"road": "AA-001", "km_from": 20, "km_to": 300}, "no km 300"),
        ({"municipalities": "Beta; Gama"}, "called 'Gama'"),
        ({"owner": Owner.objects.get(), "road": "TS-001"}, "No stretch"),
        ({"whole_network": True, "road": "AA-001"}, "not both"),
        ({"municipalities": ";"}, "Say what it applies to"),
    ):
        with pytest.raises(InputError, match=cause):
            sign("TB-45", **place)


def test_the_preview_foretells_what_signing_does_and_only_previewed_values_are_signed(office, client):
    request = office.evaluated(REFERRED)
    client.force_login(office.engineer)
    values = {"whole_network": True, "design_class": "TB-45", "reason": "Built to NBR 7188"}
    told = client.post("/api/v1/presumptions/preview/", values, "application/json").json()
    assert told["bridges"] == ["UNKNOWN"]
    assert told["verdicts"] == [{"before": "review", "after": "pass", "count": 1}]
    assert told["changes"] == [{"request": request.pk, "permit": "", "before": "refer", "after": "issue"}]

    seen = client.post("/presumptions/add/", values).context["seen"]
    client.post("/presumptions/add/", values | {"design_class": "TB-36", "previewed": seen})
    assert not Presumption.objects.exists()
    client.post("/presumptions/add/", values | {"previewed": seen})
    assert settled(request).status == "issued"
