import io

import pytest
from django.core.exceptions import ValidationError as DjangoValidationError
from django.core.management import call_command
from django.db import OperationalError, connection
from django.test import Client
from django.urls import path
from drf_spectacular.generators import SchemaGenerator
from rest_framework.decorators import api_view, permission_classes
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from analysis import InputError
from travessia import urls

RAISED = {
    "input": InputError("A vehicle needs at least one axle."),
    "model": DjangoValidationError({"km": "Too far.", "__all__": "No."}),
    "nested": ValidationError({"units": [{}, {"spans_m": ["Empty."]}]}),
    "bug": ZeroDivisionError("a secret"),
}


@api_view(["GET", "POST"])
@permission_classes([])
def raising(request, name):
    if name in RAISED:
        raise RAISED[name]
    return Response(request.data)


def broken_page(request):
    raise RAISED["bug"]


urlpatterns = [path("api/v1/raise/<name>/", raising), path("broken/", broken_page), *urls.urlpatterns]
handler404, handler500 = urls.handler404, urls.handler500
with_test_urls = pytest.mark.urls(__name__)


@with_test_urls
@pytest.mark.parametrize(
    ("url", "status", "code", "message", "fields"),
    [
        ("raise/input/", 400, "invalid", "A vehicle needs at least one axle.", {}),
        ("raise/model/", 400, "invalid", "km: Too far. No.", {"km": ["Too far."]}),
        ("raise/nested/", 400, "invalid", "units.1.spans_m: Empty.", {"units.1.spans_m": ["Empty."]}),
        ("raise/bug/", 500, "server_error", "A server error occurred.", {}),
        ("nothing/", 404, "not_found", "Not found.", {}),
    ],
)
def test_every_refusal_has_one_shape(db, url, status, code, message, fields):
    response = Client(raise_request_exception=False).get(f"/api/v1/{url}")
    assert (response.status_code, response.json()) == (
        status,
        {"error": {"code": code, "message": message, "fields": fields}},
    )


@with_test_urls
@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        (b"{", 400, "parse_error"),
        (b"[" * 200_000, 400, "parse_error"),
        (b'{"a": NaN}', 400, "parse_error"),
        (b'{"a": "\\ud800"}', 400, "parse_error"),
        (b" " * 300_001, 413, "too_large"),
    ],
    ids=["cut short", "nested", "nan", "surrogate", "large"],
)
def test_a_bad_body_is_refused(db, client, settings, body, status, code):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 300_000
    response = client.post("/api/v1/raise/echo/", body, content_type="application/json")
    assert (response.status_code, response.json()["error"]["code"]) == (status, code)


@with_test_urls
def test_json_saved_with_a_byte_order_mark_is_read(db, client):
    response = client.post("/api/v1/raise/echo/", '{"a": "ç"}'.encode("utf-8-sig"), content_type="application/json")
    assert response.json() == {"a": "ç"}


@with_test_urls
def test_error_pages_explain_themselves_in_the_reader_s_language(db):
    client = Client(raise_request_exception=False, enforce_csrf_checks=True, headers={"accept-language": "pt-BR"})
    assert "Página não encontrada" in client.get("/nothing/").text
    assert "Algo deu errado" in client.get("/broken/").text
    assert "O formulário expirou" in client.post("/i18n/setlang/").text


def test_the_policy_allows_only_this_site_and_the_background_tiles(db, client, settings):
    policy = client.get("/healthz")["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';")
    assert "unsafe" not in policy
    assert "http" not in policy
    settings.BACKGROUND_TILES = "https://tiles.example/a/{z}/{x}/{y}.png?key=1"
    assert "connect-src 'self' https://tiles.example;" in client.get("/healthz")["Content-Security-Policy"]


def test_health_follows_the_database(db, client):
    def unreachable(*_):
        raise OperationalError

    assert client.get("/healthz").json()["status"] == "ok"
    with connection.execute_wrapper(unreachable):
        assert client.get("/healthz").status_code == 503


def test_the_schema_is_valid_and_draws_no_warning(db):
    written = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=written)
    assert "#/components/schemas/Error" in written.getvalue()


def test_the_schema_is_served_in_either_form_and_written_once(db, client, monkeypatch):
    as_json = client.get("/api/schema/?format=json")
    as_yaml = client.get("/api/schema/")
    monkeypatch.delattr(SchemaGenerator, "get_schema")
    assert client.get("/api/schema/").content == as_yaml.content
    assert as_yaml.text.startswith("openapi: 3") and "/api/v1/requests/" in as_json.json()["paths"]


def test_the_models_need_no_further_migration(db):
    call_command("makemigrations", "--check", "--dry-run")
