"""Upload, map, preview and apply, with a real worker process."""

import os
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from django.db import connection

from accounts.models import User
from inventory.models import Bridge

TEXT = "Trecho;Marco;Nome;Extensão\nSP 100;1,5;Ribeirão <Preto>;20\nSP 100;perto;Outra;8\nSP 100;3;Longa;100555\n"


@pytest.fixture
def import_worker(transactional_db):
    name = connection.settings_dict["NAME"]
    server = connection.vendor != "sqlite" and urlsplit(os.environ["DATABASE_URL"])
    url = server._replace(path=f"/{name}").geturl() if server else f"sqlite:///{name}"
    environment = os.environ | {"DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "travessia.settings"}
    command = [sys.executable, "-m", "travessia", "worker", "--embedded"]
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE) as worker:
        yield
        worker.kill()


def test_import_by_page(open_page, import_worker, assert_accessible):
    page = open_page("/imports/", user=User.objects.create(username="analyst", role="analyst"))
    page.set_default_timeout(90_000)
    assert_accessible(page)
    page.get_by_label("The file holds").select_option("bridges")
    page.set_input_files("[type=file]", {"name": "oae.csv", "mimeType": "text/csv", "buffer": TEXT.encode("cp1252")})
    page.get_by_role("button", name="Preview").click()

    page.get_by_label("Trecho").select_option("road")
    page.get_by_label("Marco").select_option("km")
    page.get_by_role("button", name="Preview again").click()
    page.get_by_text("Ribeirão <Preto>").last.wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the rejected rows").click()
    assert "'perto' is not a km" in download.value.path().read_text("utf-8-sig")
    assert_accessible(page)
    assert not Bridge.objects.exists()

    page.get_by_role("button", name="Apply the import").click()
    page.get_by_role("link", name="See the map").wait_for()
    assert list(Bridge.objects.values_list("name", "km", "length_m")) == [
        ("Ribeirão <Preto>", 1.5, 20),
        ("Longa", 3, None),
    ]
