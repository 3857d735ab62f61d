"""Undoing each kind of change set."""

import io
import json

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from shapely import LineString

from analysis import InputError
from inventory import services
from inventory.importers.roads import import_segments
from inventory.models import Attachment, Bridge, ChangeSet, Inspection, Restriction, RoadSegment, Survey
from inventory.selectors import bridge_document
from inventory.signals import cadastre_changed
from tests.inventory.edits.sheets import exported, imported
from tests.inventory.edits.test_forms import add, change
from tests.inventory.importers.conftest import stored
from tests.inventory.web import sample
from tests.inventory.web.sample import COMMAND
from tests.inventory.web.test_editing import send


def everything():
    derived = list(Bridge.objects.values_list("pk", "geometry", "inspection_due_on", "design_class"))
    models = (Inspection, Restriction, Attachment, Survey, RoadSegment)
    return stored(), derived, [list(model.objects.order_by("pk").values()) for model in models]


def undo(change_set=None, author=COMMAND):
    return services.undo(change_set or ChangeSet.objects.first(), author=author)


def road(km_start, km_end, latitude=-22.5):
    line = LineString([(-48 + km_start / 100, latitude), (-48 + km_end / 100, latitude)])
    return {"road": "SP-901", "km_start": km_start, "km_end": km_end, "geometry": line}


def an_import(cadastre):
    rows = exported()
    rows["whole"] |= {"inspections": json.dumps([{"inspected_on": "2024-01-01", "grade": 1}]), "code": "other"}
    rows["new"] = rows["twin"] | {"code": "new", "km": "5", "restrictions": json.dumps([{"closed": True}])}
    imported(rows)


CHANGES = {
    "import": an_import,
    "bulk edit": lambda c: services.update_bridges([c.whole.pk, c.bare.pk], changes={"condition": 1}, author=COMMAND),
    "deleted bridge": lambda c: services.delete_bridge(c.whole, author=COMMAND),
    "deleted inspection": lambda c: services.delete_inspection(c.inspection, author=COMMAND),
    "deleted drawing": lambda c: services.delete_attachment(c.drawing, author=COMMAND),
    "restriction": lambda c: services.save_restriction(c.ended, values={"ends_on": None, "note": "x"}, author=COMMAND),
    "moved restriction": lambda c: services.save_restriction(c.ended, values={"bridge": c.bare}, author=COMMAND),
    "withdrawn survey": lambda c: services.withdraw_survey(c.survey, author=COMMAND),
    "roads": lambda _: import_segments([road(0, 50), road(50, 70), road(70, 100)], author=COMMAND),
}


@pytest.mark.parametrize("kind", CHANGES)
def test_an_undo_restores_everything_and_can_itself_be_undone(cadastre, kind):
    before = everything()
    CHANGES[kind](cadastre)
    after = everything()
    assert not undo().left
    assert everything() == before != after
    undo()
    assert everything() == after


def test_the_page_shows_what_has_changed_since_and_leaves_it(staff, cadastre):
    send(staff, f"/bridges/edit/?id={cadastre.twin.pk}&id={cadastre.bare.pk}", posted_limit_t="45", owner="DER")
    url = f"/history/{ChangeSet.objects.first().pk}/undo/"
    assert url in staff.get("/bridges/").text
    page = send(staff, url, change(cadastre.twin, posted_limit_t=20))
    assert "changed since the preview" in page.text and "stays 20, and does not go back to 30" in page.text
    assert Bridge.objects.filter(owner="DER").count() == 2
    send(staff, url)
    assert list(Bridge.objects.filter(km=60).values_list("code", "owner", "posted_limit_t")) == [
        ("bare", "", None),
        ("twin", "", 20),
    ]
    assert "nothing left to undo" in staff.get(url).text


def test_an_imported_bridge_that_was_worked_on_stays_with_its_closure(cadastre):
    an_import(cadastre)
    the_import = ChangeSet.objects.first()
    change(Bridge.objects.get(code="new"), name="Surveyed on site")()
    undo(the_import)
    assert Restriction.objects.filter(bridge__code="new", closed=True).exists()
    assert bridge_document(cadastre.whole)["condition"] == 4


def test_a_deleted_bridge_does_not_come_back_over_its_successor(cadastre):
    services.delete_bridge(cadastre.whole, author=COMMAND)
    deletion = ChangeSet.objects.first()
    add(code="whole")
    plan = services.plan_undo(deletion, author=COMMAND)
    assert plan.is_empty and "already has the code" in str(plan.left[0].cause)


def test_an_undo_gives_no_grade_from_an_inspection_that_has_gone(cadastre):
    values = {"bridge": cadastre.whole, "inspected_on": "2024-01-01", "grade": 1}
    services.save_inspection(values=values, author=COMMAND)
    added = ChangeSet.objects.first()
    services.delete_inspection(cadastre.inspection, author=COMMAND)
    undo(added)
    assert "condition" not in bridge_document(cadastre.whole)


def test_a_line_that_was_redrawn_between_the_same_ends_comes_back(cadastre):
    lines = [LineString([(-48, -22), (-47.7, latitude), (-47.5, -22)]) for latitude in (-22.1, -22.2)]
    for line in lines:
        import_segments([road(0, 50) | {"geometry": line}], author=COMMAND)
    undo()
    assert RoadSegment.objects.get(road="SP-901", km_start=0).geometry == lines[0]


def test_roads_that_were_imported_again_are_not_doubled(cadastre):
    import_segments([road(50, 70), road(70, 100)], author=COMMAND)
    first = ChangeSet.objects.first()
    import_segments([road(50, 60), road(60, 100)], author=COMMAND)
    with pytest.raises(InputError, match="nothing left"):
        undo(first)


def test_an_analyst_undoes_no_engineer_s_work(staff, cadastre):
    engineer, analyst = (services.Author(sample.user(role)) for role in ("engineer", "analyst"))
    rating = {"vehicle": "TB-45", "factor": 0.5, "level": "operating"}
    services.replace_rating(cadastre.whole, old=None, new=rating, author=engineer)
    signed = services.sign_presumption(
        values={"road": "SP-901", "design_class": "TB-24", "reason": "x"}, author=engineer
    )
    for change_set in ChangeSet.objects.all()[:2]:
        assert "Only a bridge engineer" in staff.get(f"/history/{change_set.pk}/undo/").text
        with pytest.raises(PermissionDenied):
            undo(change_set, analyst)
        undo(change_set, engineer)
    signed.refresh_from_db()
    assert signed.revoked_on and "ratings" not in bridge_document(cadastre.whole)


def test_an_undo_has_permits_checked_again(cadastre):
    heard = []

    def listen(notices, **_):
        heard.extend(event for notice in notices for event in notice.events)

    change(cadastre.twin, posted_limit_t=50)()
    services.delete_restriction(cadastre.closure, author=COMMAND)
    services.declare_survey(values={"road": "BR-900/MG"}, author=COMMAND)
    cadastre_changed.connect(listen)
    try:
        for change_set in ChangeSet.objects.all()[:3]:
            undo(change_set)
    finally:
        cadastre_changed.disconnect(listen)
    assert heard == ["survey_withdrawn", "closed", "posted"]


def test_the_api_and_the_command_preview_and_undo(staff, cadastre):
    before = stored()
    change(cadastre.twin, name="x")()
    url = f"/api/v1/change-sets/{staff.get('/api/v1/changes/').json()['results'][0]['change_set']}/undo/"
    preview = staff.get(url).json()
    assert preview["changes"] == [
        {"subject": "bridge", "label": "twin", "action": "updated", "diff": {"name": ["x", None]}}
    ]
    staff.post(url, {"previewed": preview["digest"]}, content_type="application/json")
    assert stored() == before

    number = str(imported("code,road,km\nnew,SP 901,1").change_set)
    call_command("undo", number, "--dry-run", "--json", stdout=(output := io.StringIO()))
    assert json.loads(output.getvalue())["deleted"] == 1 and "new" in stored()
    call_command("undo", number, stdout=output)
    assert stored() == before
