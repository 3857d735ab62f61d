"""The record and the services that edit it."""

import json
from datetime import date

import pytest
import shapely
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from accounts.models import User
from analysis import InputError, Structure
from inventory import services
from inventory.bridge_file import UNIT_FIELDS, record_from_file
from inventory.models import Bridge, Change, RoadSegment, StructuralUnit
from inventory.records import BridgeRecord, Presumed
from inventory.revision import revision, revisions
from inventory.selectors import bridge_document, bridge_records, road_restrictions, surveyed_ranges
from inventory.services import Author
from inventory.signals import cadastre_changed

FULL = {
    "posted_limit_t": 44,
    "inspected_on": "2024-02-29",
    "design_class": "classe 36",
    "length_m": 90,
    "units": [{"name": "Acesso", "spans_m": [10, 10]}, {"system": "box", "details": {"traffic_category": 2}}],
    "other_crossings": [{"road": "sp200", "km": "3+500", "relation": "over", "clearance_m": 4.8}],
}


@pytest.fixture
def author(db):
    RoadSegment.objects.create(
        road="SP-100", km_start=0, km_end=20, geometry=shapely.LineString([(-47, -23), (-46.8, -23)])
    )
    return Author(User.objects.create(username="engineer", role="engineer"))


@pytest.fixture
def add(author):
    return lambda **values: services.create_bridge(values={"road": "SP 100", "km": 5} | values, author=author)


@pytest.fixture
def events():
    heard = []

    def listen(notices, **_):
        heard.extend(sorted(notice.events) for notice in notices)

    cadastre_changed.connect(listen)
    yield heard
    cadastre_changed.disconnect(listen)


def record(bridge):
    return bridge_records([bridge.pk])[bridge.pk]


def test_a_unit_has_a_column_for_each_field_of_a_structure():
    assert set(UNIT_FIELDS) <= {field.name for field in StructuralUnit._meta.fields}


def test_a_record_holds_everything_and_survives_json(add, author):
    bridge = add(**FULL)
    services.save_restriction(values={"bridge": bridge, "closed": True, "starts_on": "2030-01-01"}, author=author)
    services.sign_presumption(
        values={"road": "SP 100", "min_span_m": 5, "max_span_m": 40, "reason": "x"}, author=author
    )
    found = record(bridge)
    assert found.units[0].structure == Structure(design_class="TB-36", spans_m=(10, 10))
    assert found.units[1].structure == Structure(design_class="TB-36", system="box", span_range_m=(5, 40))
    assert [(c.road, c.km, c.clearance_m) for c in found.crossings] == [("SP-100", 5, None), ("SP-200", 3.5, 4.8)]
    assert (found.longitude, found.latitude) == pytest.approx((-46.95, -23))
    assert [r.in_force(date(2029, 1, 1), date(2029, 12, 31)) for r in found.restrictions] == [True, False]
    assert found.restrictions[1].in_force(date(2029, 1, 1), date(2030, 1, 1))
    copy = BridgeRecord.from_json(json.loads(json.dumps(found.to_json())))
    assert copy == found and hash(copy) == hash(found)


def test_records_take_five_queries_however_many(add, django_assert_num_queries):
    pks = [add(**FULL).pk for _ in range(4)]
    with django_assert_num_queries(5):
        codes = [found.code for found in bridge_records(iter(pks)).values()]
    assert sorted(codes) == ["SP-100_005+000", *(f"SP-100_005+000_{n}" for n in (2, 3, 4))]


def test_a_bridge_file_needs_no_database():
    found = record_from_file(FULL).presuming(Presumed("design_class", "TB-45"))
    assert [(unit.structure.design_class, unit.presumed) for unit in found.units] == [("TB-36", ())] * 2
    assert found.restrictions[0].max_gross_t == 44


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([], "one JSON object"),
        ({"posted_limit": 30}, "Is it posted_limit_t"),
        ({"length_m": float("nan")}, "length_m"),
        ({"condition": 2.5}, "whole number"),
        ({"relation": ["over"]}, "must be one of"),
        ({"inspected_on": "2999-01-01"}, "past date"),
        ({"latitude": -23}, "both or neither"),
        ({"name": "a\0b"}, "must be text"),
        ({"units": [{"km": 1}, {}]}, "not a field"),
        ({"units": "two"}, "list"),
        ({"other_crossings": [{"road": "SP 1"}]}, "road and a km"),
        ({"details": [1]}, "JSON object"),
    ],
)
def test_bad_bridge_files(values, cause):
    with pytest.raises(InputError, match=cause):
        record_from_file(values)


def test_every_edit_has_an_author_a_diff_and_a_new_revision(add, author):
    bridge, (start, network) = add(length_m=20), revisions()
    services.update_bridge(bridge, changes={"length_m": None, "name": "Nova"}, author=Author(author.user, "api"))
    assert revision() > start and revisions()[1] == network
    services.delete_bridge(bridge, author=author)
    deleted, updated, created = Change.objects.all()
    assert (updated.user, updated.source) == (author.user, "api")
    assert updated.diff == {"length_m": [20, None], "name": [None, "Nova"]}
    assert (created.action, deleted.action, deleted.diff["name"]) == ("created", "deleted", ["Nova", None])


def test_a_revision_that_was_rolled_back_is_not_used_again(add):
    with transaction.atomic():
        add()
        lost = revision()
        transaction.set_rollback(True)
    add()
    assert revision() > lost


def test_only_staff_edit_and_only_engineers_presume(add):
    bridge = add()
    for author in (Author(User.objects.create(username="carrier")), Author(None, "page")):
        with pytest.raises(PermissionDenied):
            services.update_bridge(bridge, changes={"name": "x"}, author=author)
    for author in (Author(User.objects.create(username="boss", role="administrator")), Author.command()):
        with pytest.raises(PermissionDenied):
            services.sign_presumption(values={"road": "SP 100", "design_class": "45", "reason": "x"}, author=author)


def test_bulk_edit_is_all_or_none_and_reaches_every_unit(add, author):
    pks = [add(**FULL).pk, add(code="narrow", deck_width_m=8).pk]
    with pytest.raises(InputError, match="narrow"):
        services.update_bridges(pks, changes={"roadway_width_m": 10}, author=author)
    assert not StructuralUnit.objects.filter(roadway_width_m=10).exists()
    assert services.update_bridges(pks, changes={"design_class": "TB-45"}, author=author) == 2
    assert list(StructuralUnit.objects.values_list("design_class", flat=True)) == ["TB-45"] * 3
    with pytest.raises(InputError, match="already has the code"):
        services.update_bridges(pks, changes={"code": "same"}, author=author)


def test_one_unit_is_edited_alone(add, author):
    several, single = add(**FULL), add(length_m=20, details={"traffic_category": 2})
    services.update_unit(several, 1, changes={"year_built": 1980}, author=author)
    assert [unit.get("year_built") for unit in bridge_document(several)["units"]] == [None, 1980]
    services.update_unit(single, 0, changes={"details": {"traffic_category": None}}, author=author)
    assert "details" not in bridge_document(single) and single.length_m == 20


def test_a_deck_with_no_end_km_reaches_its_length(add):
    assert add(length_m=400).crossings.values_list("km_min", "km_max").get() == (5, 5.4)
    assert add(km_end=4.9).crossings.values_list("km_min", "km_max").get() == (4.9, 5)


def test_higher_layers_hear_what_matters(add, author, events):
    bridge = add(condition=4)
    for changes in (
        {"name": "x"},
        {"condition": 2},
        {"condition": 3},
        {"posted_limit_t": 30},
        {"girders": 2},
        {"km": 6},
    ):
        services.update_bridge(bridge, changes=changes, author=author)
    services.save_restriction(values={"bridge": bridge, "closed": True}, author=author)
    assert events == [
        *(["added"], ["condition_changed", "downgraded"], ["condition_changed"]),
        *(["posted"], ["structure_changed"], ["moved"], ["closed"]),
    ]


def test_presumptions_fill_gaps_the_most_specific_first(add, author):
    def sign(**values):
        return services.sign_presumption(values=values | {"reason": "Drawings"}, author=author)

    stretch = sign(road="SP 100", km_from=10, km_to=0, design_class="TB-24")
    sign(road="SP 100", design_class="TB-45", roadway_width_m=12)
    sign(year_from=1960, year_to=1984, design_class="TB-36")
    bridges = [
        add(),
        add(km=15, deck_width_m=10),
        add(design_class="TB-12"),
        add(road="SP 300", year_built=1970),
        add(road="SP 300"),
        add(road="SP 300", other_crossings=[{"road": "SP 100", "km": 5, "relation": "over"}]),
    ]
    units = [record(bridge).units[0] for bridge in bridges]
    assert [unit.structure.design_class for unit in units] == ["TB-24", "TB-45", "TB-12", "TB-36", None, None]
    assert units[1].presumed == (Presumed("design_class", "TB-45", "engineer", stretch.signed_on, "Drawings"),)
    services.revoke_presumption(stretch, author=author)
    assert record(bridges[0]).units[0].structure.design_class == "TB-45"
    with pytest.raises(InputError, match="Say what it applies to"):
        sign(design_class="TB-45")


def test_the_latest_inspection_sets_the_condition(add, author):
    bridge = add()

    def inspect(day, grade, **more):
        return services.save_inspection(
            values={"bridge": bridge, "inspected_on": day, "grade": grade} | more, author=author
        )

    latest = inspect("2024-05-01", 2, next_due_on="2024-11-01")
    inspect("2020-01-01", 5)
    services.update_bridge(bridge, changes={"name": "x"}, author=author)
    assert (bridge.condition, bridge.inspection_due_on, bridge.inspection_overdue) == (2, date(2024, 11, 1), True)
    services.delete_inspection(latest, author=author)
    bridge.refresh_from_db()
    assert (bridge.condition, bridge.inspection_due_on) == (5, date(2021, 12, 31))
    with pytest.raises(InputError, match="1 to 5"):
        inspect("2024-01-01", 0, standard="dnit_010")


def test_restrictions_on_a_stretch(author):
    values = {"road": "sp100", "km_from": "12+500", "km_to": 3, "max_gross_t": 44.5}
    services.save_restriction(values=values, author=author)
    assert [(r.road, r.km_from, r.km_to, r.max_gross_t) for r in road_restrictions()] == [("SP-100", 3, 12.5, 44.5)]
    refusals = [
        ({"road": "SP 101"}, "no such stretch"),
        ({"max_gross_t": None}, "at least one limit"),
        ({"max_gross_t": float("nan")}, "max_gross_t"),
        ({"km_to": None}, "both of its km"),
        ({"starts_on": "2030-01-02", "ends_on": "2030-01-01"}, "last day"),
    ]
    for change, cause in refusals:
        with pytest.raises(InputError, match=cause):
            services.save_restriction(values=values | change, author=author)


def test_surveys_join_and_can_be_withdrawn(author):
    first = services.declare_survey(values={"road": "SP 100", "km_to": 8}, author=author)
    services.declare_survey(values={"road": "SP 100", "km_from": 8, "km_to": 12}, author=author)
    assert surveyed_ranges() == {"SP-100": [(0, 12)]}
    services.withdraw_survey(first, author=author)
    assert surveyed_ranges() == {"SP-100": [(8, 12)]}


def test_attachments_are_what_they_claim(add, author):
    def attach(name, content, kind):
        return services.add_attachment(add(), file=SimpleUploadedFile(name, content), kind=kind, author=author)

    drawing = attach("planta.PDF", b"%PDF-1.7", "drawing")
    assert (drawing.content_type, drawing.is_public, drawing.file.read()) == ("application/pdf", False, b"%PDF-1.7")
    for name, cause in (("a.svg", "must end in"), ("a.png", "not what its ending")):
        with pytest.raises(InputError, match=cause):
            attach(name, b"<svg/>", "photo")


def test_spatial_lookups(add):
    near, _far, _unplaced = add(), add(km=15), add(km=99)
    assert list(Bridge.objects.filter(geometry__in_box=(-47, -23.1, -46.9, -22.9))) == [near]
    assert Bridge.objects.filter(geometry__intersects=shapely.Point(-46.9, -23).buffer(0.06)).count() == 2
