import io
import json
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pyotp
import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection

from accounts.models import AuditEntry, Carrier, SecondFactor, User
from accounts.second_factor.keys import decrypt
from accounts.second_factor.services import enrol
from analysis import InputError
from inventory.models import Bridge
from permits.letterheads import services as letterheads
from permits.models import Attachment, DecisionRecord, Permit
from permits.office.services import drafts, files, policy_versions
from tests.accounts.two_step import KEY
from tests.permits.fees.tariff import fresh, pay, set_tariff
from tests.permits.office import DENIED, REFERRED, open_office, pdf
from travessia.operations.backups import tables
from travessia.operations.backups.restoring import restore
from travessia.operations.backups.writing import back_up


def run(*arguments):
    call_command(*map(str, arguments), stdout=(output := io.StringIO()), stderr=output)
    return output.getvalue()


def everything(home):
    """Through today's models, which the backup does not use."""
    models = apps.get_models(include_auto_created=True)
    rows = {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}
    kept = [*(home / "files").rglob("*"), home / "secret-key"]
    return rows, {path.relative_to(home): path.read_bytes() for path in kept if path.is_file()}


def lose_everything(home):
    call_command("flush", interactive=False)
    shutil.rmtree(home / "files", ignore_errors=True)
    (home / "secret-key").write_text("the key of a new installation")


def altered(path, change):
    with zipfile.ZipFile(path) as source:
        members = {name: source.read(name) for name in source.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(members, manifest)
    with zipfile.ZipFile(copy := path.with_name("altered.zip"), "w") as target:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            target.writestr(name, content)
    return copy


@pytest.fixture
def working(home):
    office = open_office()
    office.rule("WEAK")
    office.permit(cargo='Açúcar\t"cristal" \\N 🚚\nem sacos')
    office.evaluated(DENIED)
    files.attach(by=office.carrier, request=office.evaluated(REFERRED), upload=pdf(text=b"carrier's"))
    return office


def test_a_restore_brings_back_every_row_file_key_and_sequence(working, home, tmp_path):
    set_tariff(working)
    letterheads.publish(by=working.administrator, letterhead=letterheads.draft(name="Synthetic agency"))
    slip = working.evaluated().charges.get().slip
    pay(working, slip, "0.10")
    policy_versions.publish(by=working.administrator, source='extends = "brazil"', note="Free again")
    deleted = working.draft()
    drafts.delete_draft(by=working.carrier, request=deleted)
    before, head = everything(home), AuditEntry.objects.first().digest
    assert "Files: 2." in run("backup", tmp_path)
    (backup,) = tmp_path.glob("travessia-*Z.zip")
    assert backup.stat().st_mode & 0o777 == 0o600
    lose_everything(home)

    output = run("restore", backup)
    assert everything(home) == before
    # The three, the unpaid one, and the waiting one again under the tariff.
    assert f"Head: {head}" in output and "Replayed: 5. Different: 0." in output and "secret key" not in output
    assert str(fresh(slip).outstanding) == "91.38"
    permit = working.permit()
    assert (permit.request_id, permit.serial) == (deleted.pk + 1, 2)
    assert run("verify_audit", "--head", head).startswith("Intact")
    with pytest.raises(InputError, match="holds data"):
        run("restore", backup)
    assert Permit.objects.count() == 2


def test_authenticators_follow_the_secret_key_through_a_restore(home, tmp_path, settings, monkeypatch):
    enrol(user=User.objects.create(username="engineer"), secret=KEY, code=pyotp.TOTP(KEY).now())
    back_up(backup := tmp_path / "backup.zip")
    for from_environment, readable in (("", True), ("another", False)):
        lose_everything(home)
        settings.SECRET_KEY = from_environment or (home / "secret-key").read_text()
        monkeypatch.setenv("TRAVESSIA_SECRET_KEY", from_environment)
        assert ("do not work: engineer." not in run("restore", backup)) == readable
        assert (decrypt(SecondFactor.objects.get().encrypted_key) == KEY) == readable


def _orphan(members, manifest):
    members["tables/accounts_carrier.jsonl"], manifest["tables"]["accounts_carrier"]["rows"] = b"", 0


def test_a_bad_backup_is_refused_by_name_and_leaves_nothing(working, home, tmp_path):
    last_file = back_up(backup := tmp_path / "backup.zip").files[-1]
    lose_everything(home)
    empty, permits = everything(home), "tables/permits_permit.jsonl"
    for change, cause in (
        (lambda members, _: members.pop(f"files/{last_file}"), "damaged"),
        (lambda members, _: members.update({permits: b""}), "permits_permit, 0/1"),
        (lambda members, _: members.update({permits: b"[1]"}), "permits_permit:1"),
        (lambda members, _: members.update({permits: members[permits][:40]}), "a row of permits_permit"),
        (_orphan, "refuses a row"),
        (lambda _, manifest: manifest["files"].append("../outside"), "not a path inside"),
        (lambda _, manifest: manifest["tables"]["permits_permit"]["columns"].pop(), "do not match"),
        (lambda _, manifest: manifest["migrations"].append(["permits", "9999_later"]), "newer release"),
        (lambda _, manifest: manifest.update(format="travessia-backup-2"), "newer release"),
    ):
        with pytest.raises(InputError, match=cause):
            restore(altered(backup, change))
        assert everything(home) == empty

    # One changed letter, met only when every row and the other file are already in.
    whole = altered(backup, lambda *_: None).read_bytes()
    with zipfile.ZipFile(io.BytesIO(whole)) as bundle:
        at = whole.index(b"%PDF", bundle.getinfo(f"files/{last_file}").header_offset)
    for content, cause in ((whole[:at] + b"?" + whole[at + 1 :], "CRC"), (whole[:-99], "cut short"), (b"", "not a")):
        backup.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            restore(backup)
        assert everything(home) == empty


def test_an_older_schema_is_migrated_and_forged_records_are_restored_but_reported(working, home, tmp_path):
    def change(members, manifest):
        manifest["migrations"].remove(["sessions", "0001_initial"])
        del manifest["tables"]["django_session"]
        name = "tables/permits_evaluation.jsonl"
        members[name] = members[name].replace(b'"deny"', b'"issue"')

    back_up(backup := tmp_path / "backup.zip")
    lose_everything(home)
    with pytest.raises(CommandError, match=r"data is in place.*tampered"):
        run("restore", altered(backup, change))
    assert (Bridge.objects.count(), Session.objects.count()) == (4, 0)
    with pytest.raises(IntegrityError, match="append-only"):
        DecisionRecord.objects.update(reason="Changed")


def test_a_backup_sees_one_moment_and_makes_no_writer_wait(home, tmp_path, monkeypatch):
    def sign_up():
        User.objects.create(username="late", carrier=Carrier.objects.create(name="Late", tax_id="1"))
        connection.close()

    def read_rows(model, using, read=tables.read_rows):
        if model._meta.db_table == "accounts_user":
            with ThreadPoolExecutor() as pool:
                pool.submit(sign_up).result()
        return read(model, using)

    monkeypatch.setattr(tables, "read_rows", read_rows)
    written = back_up(tmp_path / "backup.zip").tables
    assert (written["accounts_carrier"].rows, written["accounts_user"].rows, User.objects.count()) == (0, 0, 1)


def test_a_backup_replaces_nothing_and_names_a_lost_file(working, home, tmp_path):
    lost = Attachment.objects.get().file
    lost.storage.delete(lost.name)
    backup = tmp_path / "backup.zip"
    assert f"not on the disk: {lost.name}" in run("backup", backup)
    places = {backup: "exists already", home / "files/a.zip": "uploaded files", tmp_path / "no/a.zip": "No backup"}
    for path, cause in places.items():
        with pytest.raises(InputError, match=cause):
            run("backup", path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["backup.zip", "home"]


def test_a_move_needs_both_databases(home):
    with pytest.raises(InputError, match="Set DATABASE_URL" if connection.vendor == "sqlite" else "no embedded"):
        run("move_to_postgis")
