"""Work that was waiting under release 0.1.0, which kept imports off the queue, is done after the upgrade."""

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from inventory.models import Bridge, ImportJob
from jobs.models import Job
from permits.models import PermitRequest
from tests.operations.test_releases import RELEASES
from travessia.celery import app
from travessia.operations.backups import restoring
from travessia.operations.backups.writing import back_up

JOB_COLUMNS = ("kind", "target", "data", "created_at", "due_at", "attempts", "error")


@pytest.fixture
def released_tables(home, monkeypatch):
    """The stored office of 0.1.0, not yet migrated. Gives the models of that release, by table."""
    latest, migrate = MigrationLoader(connection).graph.leaf_nodes(), restoring._migrate
    with monkeypatch.context() as patch:
        patch.setattr(restoring, "_migrate", lambda targets: None if targets == latest else migrate(targets))
        manifest = restoring.restore(RELEASES / "0.1.0.zip")
    yield restoring.tables.models_at(MigrationLoader(connection), manifest.migrations)
    call_command("migrate", verbosity=0)


def leave_imports_waiting(tables):
    analyst = tables["accounts_user"].objects.filter(role="analyst").first()
    for status in ("previewing", "applying", "failed"):
        content = ContentFile(f"code,road,km\nWAS-{status.upper()},TS-009,{len(status)}\n".encode())
        stored = default_storage.save(f"imports/{status}", content)
        tables["inventory_importjob"].objects.create(
            contents="bridges", file=stored, filename=status, status=status, run=1, language="en", user=analyst
        )


@pytest.mark.parametrize(
    ("way", "released_task", "arguments"),
    [("migrate", "permits.work", ()), ("restore", "inventory.run_import", (1, 1))],
)
def test_waiting_jobs_and_imports_are_kept_and_done(
    released_tables, tmp_path, monkeypatch, way, released_task, arguments
):
    leave_imports_waiting(released_tables)
    waiting = list(released_tables["permits_job"].objects.order_by("pk").values_list(*JOB_COLUMNS))
    assert "evaluate" in {kind for kind, *_ in waiting}
    if way == "restore":
        back_up(tmp_path / "released.zip")
    call_command("migrate", verbosity=0)
    if way == "restore":
        call_command("flush", interactive=False, verbosity=0)
        restoring.restore(tmp_path / "released.zip")

    assert list(Job.objects.exclude(kind="import").values_list(*JOB_COLUMNS)) == waiting
    assert Job.objects.filter(kind="import").count() == 2

    monkeypatch.setattr("jobs.worker.TURN_S", 600)
    app.loader.import_default_modules()
    app.tasks[released_task](*arguments)
    statuses = dict(ImportJob.objects.values_list("filename", "status"))
    assert statuses.items() >= {("previewing", "previewed"), ("applying", "applied"), ("failed", "failed")}
    assert [bridge.code for bridge in Bridge.objects.filter(code__startswith="WAS-")] == ["WAS-APPLYING"]
    assert not PermitRequest.objects.filter(status="evaluating").exists()
    assert not Job.objects.exists()
