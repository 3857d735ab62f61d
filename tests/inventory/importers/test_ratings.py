"""Load ratings from files. The NBI rows are synthetic, and coded after FHWA's Recording and Coding Guide."""

import pytest
from django.core.management import call_command

from accounts.models import User
from analysis import InputError
from inventory.history import Author
from inventory.importers.bridges import import_documents
from inventory.importers.cells import Options
from inventory.models import Bridge
from inventory.selectors import bridge_records
from tests.inventory.importers.conftest import counts, named, stored

ITEMS = {
    "STATE_CODE_001": "99",
    "STRUCTURE_NUMBER_008": "7",
    "ROUTE_PREFIX_005B": "3",
    "ROUTE_NUMBER_005D": "00700",
    "KILOPOINT_011": "1",
    "LAT_016": "39000000",
    "LONG_017": "080000000",
    "DESIGN_LOAD_031": "5",
    "OPEN_CLOSED_POSTED_041": "A",
    "SUPERSTRUCTURE_COND_059": "7",
    "OPR_RATING_METH_063": "1",
    "OPERATING_RATING_064": "64.8",
    "INV_RATING_METH_065": "1",
    "INVENTORY_RATING_066": "32.4",
    "POSTING_EVAL_070": "5",
    "DATE_OF_INSPECT_090": "0622",
}
RATING = {"vehicle": "HS20", "factor": 1.5, "level": "operating"}
RATED = {"code": "99-7", "road": "SR-700", "km": 1, "ratings": [RATING]}


def nbi(**items):
    """A file of one row. Items are named as i064."""
    values = [items.get(f"i{header.rpartition('_')[2]}", value) for header, value in ITEMS.items()]
    return f"{','.join(ITEMS)}\n{','.join(values)}\n"


def record():
    (only,) = bridge_records().values()
    return only


def operating():
    return next(rating for rating in record().ratings if rating.level == "operating")


@pytest.mark.parametrize(
    ("method", "value", "expected"),
    [
        ("1", "64.8", ("HS20", 2.0, "load_factor")),
        ("2", "16.2", ("HS20", 0.5, "allowable_stress")),
        ("1", "2.8", ("HS20", 0.086, "load_factor")),
        ("1", "0", ("HS20", 0.0, "load_factor")),
        ("6", "1.25", ("HS20", 1.25, "load_factor")),
        ("8", "1.25", ("HL-93", 1.25, "lrfr")),
        ("8", "40.5", ("HL-93", 1.25, "lrfr")),
        ("F", "1.3", ("HL-93", 1.3, "assigned")),
        ("5", "32.4", ("HS20", 1.0, "none")),
        ("", "32.4", ("HS20", 1.0, None)),
        ("1", "648", ("HS20", 0.0, "load_factor")),
        ("1", "-5", ("HS20", 0.0, "load_factor")),
    ],
)
def test_the_method_says_whether_a_rating_is_tonnes_or_a_factor(run, method, value, expected):
    run(nbi(i063=method, i064=value))
    assert (operating().vehicle, operating().factor, operating().method) == expected


def test_a_blank_rating_is_none(run):
    run(nbi(i064="", i066=""))
    assert record().ratings == ()


@pytest.mark.parametrize(("code", "name"), [("1", "H10"), ("3", "HS15"), ("4", "H20"), ("6", "HS20-MIL")])
def test_every_highway_class_is_kept(run, code, name):
    assert named(run(nbi(i031=code))) == []
    assert stored()["99-7"]["design_class"] == name


@pytest.mark.parametrize(
    ("items", "limits"),
    [
        ({"i041": "A"}, []),
        ({"i041": "P", "i066": "18"}, [18]),
        ({"i041": "P", "i065": "6", "i066": "0.5"}, [16.2]),
        ({"i070": "4", "i066": "18"}, [18]),
        ({"i070": "2"}, [25.4]),
        ({"i070": "0", "i066": "0"}, ["closed"]),
    ],
)
def test_a_bridge_that_is_posted_or_has_to_be_gets_a_limit(run, items, limits):
    run(nbi(**items))
    assert [limit.max_gross_t or "closed" for limit in record().restrictions] == limits


def test_a_figure_carried_forward_keeps_the_grade_that_it_was_given_for(run):
    run(nbi())
    run(nbi(i059="5", i090="0624"))
    assert (record().condition, operating().grade) == (3, 4)
    run(nbi(i059="5", i090="0624", i064="48.6"))
    assert (operating().factor, operating().grade) == (1.5, 3)


def test_an_older_file_does_not_raise_a_rating(run):
    run(nbi(i064="48.6", i090="0624"))
    assert named(run(nbi())) == [(2, "ratings")]
    assert operating().factor == 1.5


def test_an_undated_rating_replaces_a_dated_one_only_if_lower(run):
    import_documents([RATED | {"ratings": [RATING | {"rated_on": "2020-05-04"}]}], author=Author.command())
    run(nbi())
    assert operating().factor == 1.5
    run(nbi(i064="32.4"))
    assert operating().factor == 1.0


@pytest.mark.parametrize("ending", ["csv", "xlsx", "geojson"])
def test_ratings_survive_export_and_import(run, tmp_path, ending):
    whole = RATING | {"method": "lrfr", "rated_on": "2020-05-04", "grade": 0, "source": '=Report "7", ação'}
    import_documents([RATED | {"ratings": [whole]}], author=Author.command())
    path = tmp_path / f"bridges.{ending}"
    call_command("export_bridges", str(path))
    assert counts(run(path)) == [0, 0, 1, 0, 0]
    Bridge.objects.all().delete()
    run(path)
    assert stored()["99-7"]["ratings"] == [whole]


@pytest.mark.parametrize("dry_run", [True, False])
@pytest.mark.parametrize("part", [{"ratings": [RATING | {"factor": 3}]}, {"details": {"traffic_category": 4}}])
def test_an_analysts_file_may_repeat_an_engineers_data_but_not_change_it(db, part, dry_run):
    import_documents([RATED], author=Author.command())
    analyst = Author(User.objects.create(username="analyst", role="analyst"), "import")
    with pytest.raises(InputError, match="99-7"):
        import_documents([RATED | part], Options(dry_run=dry_run), author=analyst)
    assert import_documents([RATED | {"name": "Mill Run"}], author=analyst).updated == 1
    assert stored()["99-7"]["ratings"] == [RATING]


def test_a_file_that_a_spreadsheet_has_saved_again(run):
    header, row = nbi(i064='"48,6"', i016='"39,000,000"', i011='"1,918"').splitlines()
    run(f"{header.replace('_', ' ').title()}\n{row}\n")
    assert (record().latitude, record().km, operating().factor) == (39, 1.918, 1.5)
    run(nbi(i064='"40,5"', i090="0624"))
    assert operating().factor == 1.25
