"""The pages and the API, with the worker's part called directly. The browser test runs a real worker."""

import os
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import User
from inventory.models import Bridge, Change, ColumnMapping, ImportJob
from inventory.selectors import surveyed_ranges
from inventory.transfers import jobs
from inventory.transfers.labels import field_labels
from inventory.transfers.running import run_import

TEXT = "Trecho;Marco;Nome\nSP 100;1;<b>Rio</b>\nSP 200;perto;Outro\n"


@pytest.fixture
def analyst(client, roads):
    client.force_login(User.objects.create(username="analyst", role="analyst"))
    return client


def upload(client, path, text=TEXT):
    return client.post(path, {"contents": "bridges", "file": SimpleUploadedFile("oae.csv", text.encode())})


def work():
    job = ImportJob.objects.get()
    run_import(job.pk, job.run)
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
    stale = ImportJob.objects.get()
    analyst.post(f"{url}preview/", {"mapping": {"Trecho": "road", "Marco": "km"}}, content_type="application/json")
    run_import(stale.pk, stale.run)
    assert analyst.get(url).json()["status"] == "previewing"
    work()
    assert [analyst.post(f"{url}apply/").status_code for _ in range(2)] == [202, 202]
    work()
    changes = Change.objects.count()
    work()
    job = analyst.get(url).json()
    assert (job["status"], job["progress"], job["report"]["created"]) == ("applied", 100, 1)
    assert Change.objects.count() == changes
    assert analyst.delete(url).status_code == 400


def test_a_job_that_goes_quiet_is_sent_again(analyst, monkeypatch):
    upload(analyst, "/imports/")
    job, sent = ImportJob.objects.get(), []
    monkeypatch.setattr(jobs, "_send", sent.append)
    jobs.write_progress(job, 0.4)
    assert (jobs.follow(job), sent) == (40, [])
    os.utime(jobs.progress_path(job), (0, 0))
    assert (jobs.follow(job), jobs.follow(job), sent) == (40, 40, [job])


def test_the_sweep_sends_a_quiet_job_again_and_gives_it_up_after_an_hour(analyst, monkeypatch):
    upload(analyst, "/imports/")
    job, sent = ImportJob.objects.get(), []
    monkeypatch.setattr(jobs, "_send", sent.append)
    ImportJob.objects.update(queued_at=job.queued_at - timedelta(minutes=59))
    jobs.follow_all()
    ImportJob.objects.update(queued_at=job.queued_at - timedelta(minutes=61))
    jobs.follow_all()
    assert (sent, work().status) == ([job], "failed")
    assert "interrupted" in ImportJob.objects.get().error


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
