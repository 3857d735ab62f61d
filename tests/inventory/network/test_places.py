import json

import pytest
from django.core.management import call_command

from analysis import InputError
from inventory.models import Town
from inventory.network.places import AmbiguousPlaceError
from tests.inventory.network.toy import degrees, lay, place, road, way

pytestmark = pytest.mark.django_db


@pytest.fixture
def roads():
    lay(
        road("AA-001", 0, 20, (0, 0), (20, 0), municipality="São José d'Oeste"),
        road("AA-001", 20, 30, (20, 0), (30, 0), municipality="Palmital"),
        road("AA-001", 30, 300, (30, 0), (165, 0), (300, 0)),
        road("AA-001", 300, 310, (300, 0), (310, 0), municipality="Palmital"),
    )


@pytest.fixture
def import_towns(tmp_path, capsys):
    def run(rows, header="nome,latitude,longitude,codigo_uf", **options):
        lines = [row if isinstance(row, str) else f"{row[0]},{place(*row[1])},{row[2]}" for row in rows]
        (tmp_path / "towns.csv").write_text("\n".join([header, *lines]), "cp1252")
        call_command("import_towns", tmp_path / "towns.csv", json=True, **options)
        return json.loads(capsys.readouterr().out)

    return run


def test_every_form_of_place(roads):
    longitude, latitude = (f"{value:.7f}".replace(".", ",") for value in degrees((10, 0.5)))
    towns = ["São José d'Oeste", "SAO JOSE D’OESTE", "sao jose d oeste - SP"]
    for text in (*towns, "aa1:10", "AA 001 km 10+000", place(10, 0.5), f"{latitude}; {longitude}"):
        assert way("AA-001:2", text) == "AA-001:2-10", text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sao Jose do Oeste", "Did you mean São José d'Oeste"),
        ("Atlantis", "No town is called"),
        ("-22.0,-10.0", "more than 5 km"),
        ("-49.0,-22.0", "swapped"),
        ("-222.0,-490.0", "more than 5 km"),
        ("22,131", "more than 5 km"),
        ("AA-001:400", "has no km 400"),
        ("ZZ-9:1", "no road ZZ-009"),
        (" ", "not a place"),
    ],
)
def test_a_bad_place_is_refused_by_cause(roads, text, cause):
    with pytest.raises(InputError, match=cause):
        way("AA-001:2", text)


def test_a_town_with_two_meanings_gets_choices_that_can_be_typed(roads, import_towns):
    with pytest.raises(AmbiguousPlaceError) as refusal:
        way("AA-001:2", "Palmital")
    assert [way("AA-001:2", choice) for choice in refusal.value.choices] == ["AA-001:2-25", "AA-001:2-305"]
    import_towns([("Palmital", (22, 1), 35), ("Palmital", (308, 1), 41), ("Palmital", (100, 900), 31)])
    with pytest.raises(AmbiguousPlaceError) as refusal:
        way("AA-001:2", "palmital")
    assert refusal.value.choices == ["Palmital/PR", "Palmital/SP"]
    assert way("AA-001:2", "Palmital, SP") == "AA-001:2-22"
    with pytest.raises(InputError, match="more than 30 km"):
        way("AA-001:2", "Palmital/MG")


def test_a_town_beside_an_island_starts_from_the_nearest_road_that_leads_somewhere(roads, import_towns):
    lay(road("II-002", 0, 2, (10, 2), (10, 4)))
    import_towns([("Vila", (10, 3), 35)])
    assert (way("Vila", "AA-001:2"), way("Vila", "II-002:2")) == ("AA-001:10-2", "II-002:1-2")


def test_a_point_under_an_overpass_is_on_the_road_that_the_trip_uses():
    lay(
        road("UP-001", 0, 10, (0, 0), (10, 0), layer=1),
        road("LO-002", 0, 10, (5, -5), (5, 5)),
        road("RR-003", 0, 7, (10, 0), (5, 5)),
    )
    assert way(place(5.004, 0.001), "LO-002:8") == "LO-002:5.001-8"
    assert way(place(5.001, 0.004), "UP-001:8") == "UP-001:5.001-8"
    assert way("LO-002:1", place(5.004, 0.001), "LO-002:9") == "LO-002:1-9"


def test_the_town_import_accounts_for_every_row(import_towns):
    rows = [
        ("Araçá", (1, 1), 35),
        ("Araçá\xa0", (1, 1), "sp"),
        ("Araçá", (9, 9), 35),
        "Trocada,-49.0,-22.0,35",
        "Vazia,,,35",
        "Torta,-22.0",
    ]
    counts = ("created", "updated", "unchanged", "duplicates", "rejected")
    assert [import_towns(rows, dry_run=True)[name] for name in counts] == [1, 0, 0, 1, 4]
    assert not Town.objects.exists()
    assert [problem["row"] for problem in import_towns(rows)["problems"]] == [4, 5, 6, 7]
    assert import_towns(rows)["unchanged"] == import_towns(rows[2:3])["updated"] == 1
    assert [(str(town), town.latitude) for town in Town.objects.all()] == [
        ("Araçá/SP", pytest.approx(degrees((9, 9))[1]))
    ]
    with pytest.raises(InputError, match="needs the columns"):
        import_towns(rows[:1], header="road,km,length,width")
