"""What the pages show, to whom, and at what cost."""

from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from PIL import Image

from inventory import services
from tests.inventory.web.sample import COMMAND, user

READABLE = (
    "/bridges/ /bridges/{bridge}/ /bridges/{bridge}/trial/ /restrictions/ /surveys/ /presumptions/ /data-quality/ "
    "/map/legend/ /map/search/?q=acai /map/summary/?id={bridge} /map/towns.geojson /map/restrictions.geojson "
    "/tiles/bridges/0/0/0.mvt /tiles/roads/0/0/0.mvt /attachments/{photo}/ "
    "/api/v1/bridges/ /api/v1/bridges/geojson/ /api/v1/bridges/{bridge}/ /api/v1/inspections/ /api/v1/attachments/ "
    "/api/v1/attachments/{photo}/file/ /api/v1/road-segments/geojson/ /api/v1/restrictions/ /api/v1/surveys/ "
    "/api/v1/presumptions/ /api/v1/changes/ /api/v1/data-quality/ /api/v1/search/?q=acai"
)


def readable(cadastre):
    return READABLE.format(bridge=cadastre.whole.pk, photo=cadastre.photo.pk).split()


def test_the_public_reads_everything_but_drawings_notes_and_authors(client, cadastre):
    for url in readable(cadastre):
        response = client.get(url)
        assert response.status_code == 200, url
        assert b"secret" not in response.getvalue().lower(), url
    assert all("author" not in change for change in client.get("/api/v1/changes/").json()["results"])
    assert "· engineer" not in client.get(f"/bridges/{cadastre.whole.pk}/").text
    for url in (f"/attachments/{cadastre.drawing.pk}/", f"/api/v1/attachments/{cadastre.drawing.pk}/file/"):
        assert client.get(url).status_code == 404


def test_staff_read_those_too(staff, cadastre):
    page = staff.get(f"/bridges/{cadastre.whole.pk}/").text
    assert all(text in page for text in ("Secret crack", "secret-plan.pdf", "· engineer"))
    assert "Secret crack" in staff.get("/history/").text
    assert "Secret crack" in staff.get("/api/v1/inspections/").text
    drawing = staff.get(f"/attachments/{cadastre.drawing.pk}/")
    assert (drawing.getvalue(), drawing["Content-Disposition"]) == (
        b"%PDF-1.4",
        'attachment; filename="secret-plan.pdf"',
    )


def test_data_from_drawings_is_for_staff_in_records_and_in_history(client, signed_in, cadastre):
    services.update_bridge(cadastre.whole, changes={"details": {"traffic_category": 2}}, author=COMMAND)
    services.update_bridge(cadastre.twin, changes={"units": [{"details": {"traffic_category": 3}}, {}]}, author=COMMAND)
    pages = [f"/bridges/{bridge.pk}/" for bridge in (cadastre.whole, cadastre.twin)]
    for url in (*pages, *(f"/api/v1{page}" for page in pages), "/api/v1/bridges/geojson/", "/api/v1/changes/"):
        assert "traffic_category" in signed_in("engineer").get(url).text, url
        assert "traffic_category" not in client.get(url).text, url


def test_a_closed_inventory_is_for_the_agency_alone(client, signed_in, cadastre, settings):
    settings.PUBLIC_INVENTORY = False
    carrier, inspector = signed_in("carrier"), signed_in("inspector")
    for url in readable(cadastre):
        assert client.get(url).status_code == (401 if url.startswith("/api/") else 302), url
        assert carrier.get(url).status_code == 403, url
        assert inspector.get(url).status_code == 200, url
    assert "/tiles/" not in carrier.get("/").text
    assert "/tiles/" in inspector.get("/").text


@pytest.mark.parametrize("url", ["/bridges/", "/bridges/{}/", "/map/search/?q=cia", "/map/summary/?id={}", "/history/"])
def test_a_name_stays_text(staff, cadastre, url):
    page = staff.get(url.format(cadastre.bare.pk)).text
    assert "&lt;img src=x" in page
    assert "<img src=x" not in page


def test_a_bad_filter_says_why_and_lists_nothing(client, cadastre):
    for url in ("/bridges/?km_from=far", "/?km_from=far"):
        page = client.get(url).text
        assert "is not a km" in page
        assert "Açaí" not in page


def test_a_photo_has_a_small_copy(client, cadastre):
    small = client.get(f"/attachments/{cadastre.photo.pk}/?small").getvalue()
    assert Image.open(BytesIO(small)).size == (480, 300)


def test_a_bridge_shows_the_closure_of_a_road_that_it_passes_over(client, cadastre):
    assert "Flood" in client.get(f"/bridges/{cadastre.flyover.pk}/").text
    assert "Flood" not in client.get(f"/bridges/{cadastre.bare.pk}/").text


def test_what_is_presumed_is_marked_and_not_drawn(client, cadastre):
    values = {"road": "SP-901", "design_class": "TB-30", "roadway_width_m": 7.2, "reason": "Standard drawings"}
    services.sign_presumption(values=values, author=services.Author(user("engineer")))
    page = client.get(f"/bridges/{cadastre.bare.pk}/").text
    assert 'TB-30 <span class="badge info">presumed' in page
    assert "Standard drawings" in page
    assert "Cross-section" not in page


def test_history_opens_up_units_and_words_its_values(client, cadastre):
    units = [{"system": "box"}, {"system": "slab", "spans_m": [7.5, 8]}]
    services.update_bridge(cadastre.twin, changes={"units": units}, author=COMMAND)
    services.update_unit(cadastre.twin, 1, changes={"spans_m": [9], "system": "arch"}, author=COMMAND)
    page = client.get(f"/bridges/{cadastre.twin.pk}/").text
    assert "<dt>Unit 2 · Spans (m)</dt><dd><del>7.5 + 8</del> → <ins>9</ins>" in page
    assert "<del>Slab</del> → <ins>Arch</ins>" in page


# For a visitor, once the process has filled its caches.
QUERIES = {
    "/": 5,
    "/bridges/": 5,
    "/bridges/?q=SP-901&restriction=none&ordering=-name": 8,
    "/bridges/{}/": 18,
    "/map/search/?q=ponte": 2,
    "/restrictions/": 2,
    "/data-quality/": 4,
    "/api/v1/bridges/": 8,
    "/api/v1/bridges/geojson/": 8,
    "/api/v1/restrictions/geojson/": 3,
    "/api/v1/inspections/": 2,
    "/api/v1/changes/": 2,
}


def test_query_counts_do_not_grow_with_the_cadastre(client, cadastre, settings):
    def counts():
        found = {}
        for url in QUERIES:
            client.get(url.format(cadastre.whole.pk))
            with CaptureQueriesContext(connection) as queries:
                client.get(url.format(cadastre.whole.pk))
            found[url] = len(queries)
        return found

    settings.BRIDGE_PANELS = []
    assert counts() == QUERIES
    for km in range(20, 26):
        bridge = services.create_bridge(values={"name": "Ponte", "road": "SP-901", "km": km}, author=COMMAND)
        services.save_restriction(values={"bridge": bridge, "max_axle_t": 8}, author=COMMAND)
        inspection = {"bridge": cadastre.whole, "inspected_on": f"20{km}-01-01", "grade": 3}
        services.save_inspection(values=inspection, author=COMMAND)
    assert counts() == QUERIES


def test_a_tile_costs_two_queries_and_then_one(client, cadastre, django_assert_num_queries):
    services.update_bridge(cadastre.bare, changes={"name": "New"}, author=COMMAND)
    for queries in (2, 1):
        with django_assert_num_queries(queries):
            client.get("/tiles/bridges/0/0/0.mvt")
