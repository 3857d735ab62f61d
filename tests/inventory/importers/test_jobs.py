"""The pages and the API, with the worker's part called directly. The browser test runs a real worker."""

import os

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accounts.models import User
from inventory.models import Bridge, Change, ColumnMapping, ImportJob
from inventory.selectors import surveyed_ranges
from inventory.transfers import running, services
from inventory.transfers.labels import field_labels
from inventory.transfers.running import run_import
from jobs.models import Job
from jobs.queue import claim
from jobs.running import run_due

TEXT = "Trecho;Marco;Nome\nSP 100;1;<b>Rio</b>\nSP 200;perto;Outro\n"


@pytest.fixture
def analyst(client, roads):
    client.force_login(User.objects.create(username="analyst", role="analyst"))
    return client


def upload(client, path, text=TEXT):
    return client.post(path, {"contents": "bridges", "file": SimpleUploadedFile("oae.csv", text.encode())})


def work():
    run_due()
    return ImportJob.objects.get()


def test_page_maps_previews_and_applies(analyst):
    url = upload(analyst, "/imports/").url
    assert "<progress" in analyst.get(url).text
    assert "needs columns" in work().error
    assert analyst.get(f"{url}progress/")["HX-Refresh"] == "true"
    options = {"column_0": "road", "column_1": "km", "column_2": "name", "layer": "", "crs": "", "surveyed": ""}
    assert "Two columns" in analyst.post(url, options | {"column_2": "km"}).text
    analyst.post(url, options | {"save_as": "Nosso"})
    assert work().report["created"] == 1 and not Bridge.objects.exists()
    assert ColumnMapping.objects.get().columns == {"Trecho": "road", "Marco": "km", "Nome": "name"}
    assert "&lt;b&gt;Rio" in analyst.get(url).text
    assert b"3,Marco," in b"".join(analyst.get(f"{url}rejected.csv"))
    options["surveyed"] = "DER"
    analyst.post(f"{url}apply/", options)
    assert work().status == "previewed" and not Bridge.objects.exists()
    analyst.post(f"{url}apply/", options)
    assert work().status == "applied"
    assert Bridge.objects.get().changes.values_list("author", "source", "note").get() == (
        "analyst",
        "import",
        "oae.csv",
    )
    assert list(surveyed_ranges()) == ["SP-100"]


def test_api_applies_once_however_often_it_is_asked(analyst):
    url = f"/api/v1/imports/{upload(analyst, '/api/v1/imports/').json()['id']}/"
    assert analyst.post(f"{url}apply/").status_code == 400
    analyst.post(f"{url}preview/", {"mapping": {"Trecho": "road", "Marco": "km"}}, content_type="application/json")
    assert analyst.get(url).json()["status"] == "previewing"
    work()
    assert [analyst.post(f"{url}apply/").status_code for _ in range(2)] == [202, 202]
    applying = Job.objects.get(kind="import")
    work()
    changes = Change.objects.count()
    run_import(applying)
    job = analyst.get(url).json()
    assert (job["status"], job["progress"], job["report"]["created"]) == ("applied", 100, 1)
    assert Change.objects.count() == changes
    assert analyst.delete(url).status_code == 400


def test_a_preview_overtaken_by_other_options_saves_nothing_and_the_later_one_runs(analyst, monkeypatch):
    upload(analyst, "/imports/")
    read_table = running.read_table

    def change_options_meanwhile(*args, **kwargs):
        monkeypatch.undo()
        services.preview_again(
            ImportJob.objects.get(), user=User.objects.get(), mapping={"Trecho": "road", "Marco": "km"}
        )
        return read_table(*args, **kwargs)

    monkeypatch.setattr(running, "read_table", change_options_meanwhile)
    run_import(Job.objects.get(kind="import"))
    assert ImportJob.objects.get().status == "previewing"
    assert work().report["created"] == 1


@pytest.mark.parametrize(("deaths", "status"), [(4, "previewed"), (5, "failed")])
def test_an_import_whose_workers_die_is_taken_again_and_at_last_given_up(analyst, deaths, status):
    run_due()
    upload(analyst, "/imports/", "road;km\nSP 100;1\n")
    for _ in range(deaths):
        assert claim().kind == "import"
        assert work().status == "previewing"
        Job.objects.update(due_at=timezone.now())
    ended = work()
    assert (ended.status, "interrupted" in ended.error) == (status, status == "failed")
    assert not Job.objects.exists()


def test_progress_is_read_from_what_the_worker_wrote(analyst):
    url = f"/api/v1/imports/{upload(analyst, '/api/v1/imports/').json()['id']}/"
    assert analyst.get(url).json()["progress"] == 0
    services.write_progress(ImportJob.objects.get(), 0.4)
    assert analyst.get(url).json()["progress"] == 40


def test_a_large_upload_is_refused_and_a_discarded_one_removed(analyst, settings, django_capture_on_commit_callbacks):
    settings.IMPORT_MAX_MB = 1
    assert "limit of 1 MB" in upload(analyst, "/imports/", "a" * (2**20 + 1)).text
    assert upload(analyst, "/api/v1/imports/", "a" * (2**20 + 1)).status_code == 400
    url = upload(analyst, "/imports/").url
    path = work().file.path
    with django_capture_on_commit_callbacks(execute=True):
        analyst.post(f"{url}discard/")
    assert not os.path.exists(path) and not ImportJob.objects.exists()


def test_only_staff_import(client, db):
    client.force_login(User.objects.create(username="carrier"))
    assert [upload(client, path).status_code for path in ("/imports/", "/api/v1/imports/")] == [403, 403]


@pytest.mark.parametrize("contents", ["bridges", "roads"])
def test_every_field_has_its_own_label(contents):
    labels = list(field_labels(contents).values())
    assert len(set(labels)) == len(labels)
