"""Whose road it is, from the road file to the permit."""

import io
import json

import pytest
from django.core.management import call_command
from django.urls import reverse

from analysis import InputError
from inventory import services
from inventory.importers.cells import Options
from inventory.importers.files import read_table
from inventory.importers.files.table import Table
from inventory.importers.roads import import_roads
from inventory.maps.owners import km_by_owner
from inventory.models import Owner, RoadSegment, Survey
from inventory.network.legs import parse_route, route_text
from inventory.network.snapshot import current
from permits.engine.replay import replay
from permits.gathering import check_trip
from permits.routing.services.planner import plan_trip
from permits.validity.standing import Spot, Validity
from tests.inventory.network import toy
from tests.permits.routing import ladder

pytestmark = pytest.mark.django_db
STAFF = toy.STAFF


def concede(road, km_from=None, km_to=None, name="Via Sintética", **more):
    owner = Owner.objects.filter(name=name).first()
    owner = owner or services.save_owner(values={"name": name, "kind": "concessionaire", **more}, author=STAFF)
    values = {"road": road, "km_from": km_from, "km_to": km_to, "owner": owner, "reason": "Contract"}
    return services.assign_stretch(values=values, author=STAFF)


def decided(route=ladder.DIRECT, vehicle="rt-74-25", **terms):
    return check_trip(ladder.trip(vehicle, **terms), parse_route(route))


def stops(decision):
    return [(finding.code, str(finding.stretch)) for finding in decision.findings if finding.stops]


def whose(route):
    return [(str(owned.leg), owned.tenure.owner) for owned in toy.met(route).owners]


def run(*arguments):
    call_command(*arguments, stdout=(printed := io.StringIO()))
    return printed.getvalue()


def import_layer():
    rows = [
        ("DER", "01.04", "Estadual", "PAV", 0, 30),
        ("Concessionária", "Via Sintética", "Estadual", "DUP", 30, 80),
        ("Prefeitura", "Prefeitura", "Municipal", "PAV", 80, 82),
        ("DNIT", "DNIT", "Federal", "PAV", 82, 90),
    ]
    headers = ("Administra", "Conservado", "Jurisdicao", "TipoPista", "KmInicial", "KmFinal")
    place = {"Rodovia": "SP 100", "Municipio": "Alfa"}
    lines = [f"LINESTRING ({-49 + row[4] / 103} -22, {-49 + row[5] / 103} -22)" for row in rows]
    records = [
        dict(zip(headers, row, strict=True)) | place | {"wkt": wkt} for row, wkt in zip(rows, lines, strict=True)
    ]
    return import_roads(Table.of(records), Options(), author=STAFF)


def test_a_road_file_names_the_owners_and_an_assignment_outlives_the_next_import():
    assert "DER runs the most km" in import_layer().problems[0].message
    assert [(o.tenure.owner, o.tenure.kind, o.jurisdiction) for o in toy.met("SP-100:0-90").owners] == [
        ("DER", "agency", "state"),
        ("Via Sintética", "concessionaire", "state"),
        ("Prefeitura de Alfa", "municipality", "municipal"),
        ("DNIT", "authority", "federal"),
    ]
    assignment = concede("SP-100", 25, 30)
    single = {"road": "SP-100", "km_from": 40, "km_to": 50, "carriageway": "single", "reason": "Works"}
    services.assign_stretch(values=single, author=STAFF)
    assert import_layer().unchanged == 4
    assert whose("SP-100:60-20") == [("SP-100:60-25", "Via Sintética"), ("SP-100:25-20", "DER")]
    assert route_text(toy.met("SP-100:0-90").dual_carriageways) == "SP-100:30-40;SP-100:50-80"
    services.delete_assignment(assignment, author=STAFF)
    assert whose("SP-100:0-30") == [("SP-100:0-30", "DER")]


def test_sao_paulo_s_file_gives_the_km_of_its_own_columns(real_data):
    import_roads(read_table(real_data / "der-sp-roads.zip"), Options(), author=STAFF)
    kinds = dict(Owner.objects.values_list("name", "kind"))
    totals_km = dict.fromkeys(kinds.values(), 0.0)
    for owner, km_start, km_end in RoadSegment.objects.values_list("owner", "km_start", "km_end"):
        totals_km[kinds[owner]] += km_end - km_start
    by_administra = {"agency": 11_615, "concessionaire": 9_268, "municipality": 693, "authority": 107}
    assert totals_km == pytest.approx(by_administra, rel=0.01)
    assert list(kinds.values()).count("concessionaire") == 27


@pytest.mark.parametrize(("road", "km_to", "cause"), [("ZZ-009", 5, "no road ZZ-009"), ("AA-001", 31, "no km 31")])
def test_a_stretch_that_does_not_exist_is_refused(road, km_to, cause):
    ladder.lay_ladder()
    with pytest.raises(InputError, match=cause):
        concede(road, 0, km_to)


def test_a_shared_pavement_belongs_to_its_host_s_owner():
    toy.lay(
        toy.road("AA-001", 0, 30, (0, 0), (30, 0)), toy.road("BB-002", 100, 110, (20, 0), (10, 0), host_road="AA-001")
    )
    concede("AA-001", 0, 14)
    assert whose("BB-002:100-110") == [("BB-002:100-106", ""), ("BB-002:106-110", "Via Sintética")]
    with pytest.raises(InputError, match="pavement of AA-001"):
        concede("BB-002")


def test_another_owner_s_stretch_needs_its_consent_and_not_the_agency_s_survey():
    ladder.lay_ladder()
    concede("AA-001", 10, 20)
    assert (decided().decision, stops(decided())) == ("refer", [("needed", "AA-001:10-20")])
    assert decided("AA-001:0-10").decision == "issue"
    assert decided(vehicle="3s3").decision == "not_required"
    assert route_text(plan_trip(ladder.trip(), origin="Alfa", destination="Beta").legs) == ladder.NORTH

    services.withdraw_survey(Survey.objects.get(road="AA-001"), author=STAFF)
    back = decided("AA-001:30-0")
    assert stops(back) == [("unsurveyed", "AA-001:30-20"), ("unsurveyed", "AA-001:10-0"), ("needed", "AA-001:20-10")]
    assert replay(json.loads(back.inputs.text), back.as_stored())[1] == []


@pytest.mark.parametrize(
    ("changes", "decision"),
    [
        ({"design_class": None}, "issue"),
        ({"condition": 2}, "refer"),
        ({"design_class": "TB-12"}, "deny"),
        ({"posted_limit_t": 45}, "deny"),
    ],
)
def test_presumed_consent_settles_missing_data_and_nothing_that_is_known(changes, decision):
    ladder.lay_ladder()
    concede("AA-001", 10, 20)
    ladder.change("DIRECT", **changes)
    assert decided(presumed_consent=["all"]).decision == decision
    assert decided(presumed_consent=["Another"]).decision in ("refer", "deny")


def test_presuming_every_other_owner_s_consent_does_not_clear_the_agency_s_own_bridge():
    ladder.lay_ladder()
    concede("AA-001", 0, 10)
    ladder.change("DIRECT", design_class=None)
    assert decided(presumed_consent=["all"]).decision == "refer"


def test_an_outside_authority_s_stretch_is_named_and_not_covered():
    ladder.lay_ladder()
    concede("AA-001", 20, 30, name="Outra", outside=True)
    result = decided().as_dict()
    assert result["decision"] == "issue_with_conditions"
    assert [note["values"] for note in result["notes"]["conditions"] if note["code"] == "outside"] == [
        {"owner": "Outra", "stretches": "AA-001:20-30"}
    ]
    assert decided("AA-001:22-28").decision == "refer"


def test_check_and_reach_presume_consent_and_say_so(tmp_path):
    ladder.lay_ladder()
    concede("AA-001", 10, 20)
    table = tmp_path / "trips.csv"
    table.write_text("from,to,route,vehicle\nAlfa,Beta,,\n,,AA-001:0-30,\n,,AA-001:0-30,3s3\nAlfa,Nowhere,,\nAlfa\n")
    check = ("check", "--vehicle", "rt-74-25", "--trips", str(table))

    def answers(*more):
        return [row.get("decision") or bool(row["error"]) for row in json.loads(run(*check, "--json", *more))["trips"]]

    assert answers() == ["issue", "refer", "not_required", True, True]
    assert answers("--presume-consent", "via sintetica") == ["issue", "issue", "not_required", True, True]
    assert "belongs to Via Sintética" in run(*check) and "40 %" in run(*check)
    assert "Via Sintética has approved" in run(*check, "--presume-consent", "Via Sintética")
    with pytest.raises(InputError, match="no owner 'Nobody'"):
        run(*check, "--presume-consent", "Nobody")

    reach = ("reach", "--vehicle", "rt-74-25")
    assert json.loads(run(*reach, "--json"))["road_km"]["review"] > 0
    assert json.loads(run(*reach, "--json", "--presume-consent", "all"))["road_km"]["review"] == 0
    assert "every other owner has approved" in run(*reach, "--presume-consent", "all")


def test_at_the_roadside_a_permit_is_no_permit_on_an_outside_authority_s_stretch(office):
    concede("TS-001", 8, 12, name="Outra", outside=True)
    validity = Validity.of(office.permit())
    assert [validity.standing(Spot("TS-001", km)).answer for km in (7, 10, 13)] == ["valid", "not_covered", "valid"]
    assert not validity.standing(Spot("TS-001", 10)).may_travel


def test_staff_assign_stretches_on_the_page_and_through_the_api(office, client):
    client.force_login(office.analyst)
    client.post(reverse("owner-add"), {"name": "Via <b>", "kind": "concessionaire"})
    owner = Owner.objects.get()
    client.post(reverse("assignment-add"), {"road": "TS-002", "owner": owner.pk, "reason": "Contract"})
    sent = {"road": "TS-003", "km_from": 4, "km_to": 10, "owner": owner.pk, "reason": "Contract"}
    assert client.post("/api/v1/assignments/", sent, "application/json").status_code == 201
    assert client.patch(f"/api/v1/owners/{owner.pk}/", {"name": "Other"}, "application/json").status_code == 400
    assert km_by_owner(current()) == {"": 48, "Via <b>": 20}
    assert "Via &lt;b&gt;" in client.get(reverse("owner-list")).text
    assert len(client.get(reverse("map-owners"), {"owner": owner.name}).json()["features"]) == 2
