"""Authenticators' keys at rest, and a secret key that has changed."""

from importlib import import_module
from io import StringIO
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection

from accounts.models import SecondFactor
from tests.accounts.two_step import CODE, KEY, SECOND, is_in, signed_in
from travessia.operations.production import check_production

pytestmark = pytest.mark.django_db


def warnings():
    return [message.msg for message in check_production() if message.id == "travessia.W002"]


def test_the_database_holds_no_key(engineer):
    assert KEY not in str(SecondFactor.objects.values().get()) and warnings() == []


def test_the_migration_encrypts_a_plain_key(engineer):
    SecondFactor.objects.update(encrypted_key=KEY)
    import_module("accounts.migrations.0004_encrypted_keys").encrypt_keys(apps, SimpleNamespace(connection=connection))
    assert KEY not in SecondFactor.objects.get().encrypted_key and is_in(signed_in(code=SECOND))


def test_under_another_secret_key_everyone_is_told_and_a_recovery_code_works(engineer, settings):
    settings.SECRET_KEY = "another"
    client = signed_in()
    for _ in range(6):
        assert "Type a recovery code" in client.post(CODE, {"code": SECOND}).text
    assert not is_in(client) and "do not work: engineer." in warnings()[0]
    assert "code is wrong" in client.post(CODE, {"code": "ABCD-EFGH-JKLM-NPQR"}).text
    assert SecondFactor.objects.get().failures == 1
    assert is_in(signed_in(code=engineer.codes[0]))


def test_the_old_secret_key_and_no_other_brings_the_apps_back(engineer, settings, tmp_path):
    old, settings.SECRET_KEY, file = settings.SECRET_KEY, "another", tmp_path / "old"
    with pytest.raises(CommandError, match="cannot be read"):
        call_command("reencrypt_keys", file)
    for wrong in ("a guess", ""):
        file.write_text(wrong)
        with pytest.raises(CommandError, match="do not work: engineer"):
            call_command("reencrypt_keys", file, stdout=StringIO())
    file.write_text(f"{old}\n")
    call_command("reencrypt_keys", file, stdout=(output := StringIO()))
    assert output.getvalue().endswith(": 1.\n") and warnings() == [] and is_in(signed_in(code=SECOND))
