"""Every release on record must still open, replay and be spoken to. `scripts/record_release.py` writes the records."""

import io
import json
import re
from argparse import ArgumentParser
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.utils import timezone

from accounts.models import User
from analysis import Outcome
from inventory.addresses import without_state
from inventory.models import Bridge, Owner
from inventory.network.legs import parse_route
from inventory.services import Author, assign_stretch, save_restriction
from jobs.models import Job
from jobs.running import run_due
from permits.documents.presentation.files import justification_pdf, permit_pdf
from permits.engine import DECISIONS, assessment
from permits.engine.checks import geometry
from permits.engine.checks.result import CheckResult
from permits.engine.findings import Finding, Note
from permits.engine.version import RELEASE
from permits.models import (
    Attachment,
    Batch,
    DecisionRecord,
    Evaluation,
    FleetVehicle,
    FootprintBridge,
    FootprintStretch,
    IndexEntry,
    Permit,
    PermitRequest,
    PolicyVersion,
    RulingRecord,
)
from permits.office.selectors import requests
from permits.office.selectors.integrity import faults
from permits.office.selectors.policies import changed_figures, source_of
from permits.office.services import policy_versions
from permits.office.services.objections import objections_to
from permits.office.services.surveys import enqueue_survey
from permits.selectors import current_policy
from permits.validity.grounds import overrides_of
from scripts.public_interface import api_facts, facts, losses, object_facts, parser_facts
from scripts.release_records import LEFT_EMPTY, models_without_rows
from travessia import cli
from travessia.operations.backups import archive

RELEASES = Path(__file__).parent / "releases"
VERSIONS = sorted({"0.1.0", *(path.stem for path in RELEASES.glob("[0-9]*"))})


def values(model, field):
    return set(model.objects.values_list(field, flat=True))


@pytest.fixture(autouse=True)
def calendar(monkeypatch):
    """Its `today` is the agency's. It starts on the day of the first release's records, whenever the tests run."""
    calendar = SimpleNamespace(today=recorded_on("0.1.0"))
    real = timezone.localdate
    monkeypatch.setattr(
        timezone, "localdate", lambda value=None, **zone: real(value, **zone) if value else calendar.today
    )
    return calendar


def manifest_of(version):
    with archive.opened(RELEASES / f"{version}.zip") as (_, manifest):
        return manifest


def recorded_on(version):
    return timezone.localtime(manifest_of(version).created_at).date()


def lost_rows(version):
    """The tables that have fewer rows than the release stored. Django rewrites its own, and jobs have moved."""
    now = {model._meta.db_table: model._base_manager.count() for model in apps.get_models(include_auto_created=True)}
    stored = {name: table.rows for name, table in manifest_of(version).tables.items() if name != "permits_job"}
    return [name for name, rows in stored.items() if not name.startswith(("auth_", "django_")) and now[name] < rows]


def broken_pages(client):
    """Of the office's records that have a page, as staff see them."""
    client.force_login(User.objects.get(role="administrator"))
    models = [model for model in apps.get_app_config("permits").get_models() if hasattr(model, "get_absolute_url")]
    pages = {row.get_absolute_url() for model in models for row in model.objects.all() if not is_private(row)}
    assert len(pages) > 15
    return {page: status for page in pages if (status := client.get(page, follow=True).status_code) != 200}


def is_private(row):
    return isinstance(row, FleetVehicle | Batch) or getattr(row, "status", None) == "draft"


@pytest.mark.parametrize("version", VERSIONS)
def test_a_stored_database_is_migrated_replayed_and_carried_on(version, home, client, calendar):
    calendar.today = recorded_on(version)
    call_command("restore", RELEASES / f"{version}.zip", stdout=(output := io.StringIO()), stderr=output)
    assert lost_rows(version) == []
    # A later engine may judge otherwise, and the stored decisions stand.
    assert f"Replayed: {Evaluation.objects.count()}." in output.getvalue()
    assert values(Evaluation, "outcome") >= set(DECISIONS)
    assert values(Permit, "state") >= {"valid", "suspended", "superseded", "revoked", "expired"}
    assert values(PermitRequest, "status") >= {
        *("draft", "evaluating", "in_review", "awaiting_answer", "issued", "denied", "not_required", "withdrawn")
    }
    assert all(row.file.read(4) == b"%PDF" for row in (Attachment.objects.first(), RulingRecord.objects.first()))

    signed = next(decision for decision in DecisionRecord.objects.all() if decision.overrides)
    assert permit_pdf(signed.permit)[:4] == justification_pdf(signed.evaluation)[:4] == b"%PDF"
    assert signed.permit.number in client.get(f"/verify/{signed.permit.code}").text
    assert broken_pages(client) == {}

    valid = list(Permit.objects.filter(state="valid").values_list("pk", flat=True))
    enqueue_survey()
    run_due()
    assert not Job.objects.exclude(error="").exists()
    assert "evaluating" not in values(PermitRequest, "status")
    assert "error" not in values(PermitRequest, "referral")
    assert not Permit.objects.filter(pk__in=valid, state="suspended").exists()
    assert list(faults()) == []


def test_the_upgrade_files_each_live_permit_and_waiting_request_under_its_stretches_and_bridges(home):
    call_command("restore", RELEASES / "0.1.0.zip", stdout=io.StringIO(), stderr=io.StringIO())
    checks = {permit.request: permit.last_check for permit in Permit.objects.filter(state__in=Permit.LIVE)}
    checks |= {one: one.evaluation for one in PermitRequest.objects.filter(status__in=PermitRequest.QUEUED)}
    filed = dict(IndexEntry.objects.values_list("request", "footprint"))
    assert len(checks) > 3 and filed.keys() == {request.pk for request in checks}
    for request, check in checks.items():
        stretches = FootprintStretch.objects.filter(footprint=filed[request.pk])
        legs = {(without_state(leg.road), leg.low_km, leg.high_km) for leg in parse_route(request.route)}
        assert set(stretches.values_list("road", "low_km", "high_km")) == legs
        ids = FootprintBridge.objects.filter(footprint=filed[request.pk]).values("bridge_id")
        codes = {bridge["code"] for bridge in check.result["bridges"]}
        assert {bridge.code for bridge in Bridge.objects.filter(pk__in=ids)} == codes


def test_the_recorder_names_each_model_that_has_no_row(db):
    Owner.objects.create(name="Synthetic", kind="agency")
    empty = models_without_rows()
    assert {"permits.Payment", "permits.Slip_charges", "inventory.Approval"} <= set(empty)
    assert "inventory.Owner" not in empty
    assert all(apps.get_model(label) and label not in empty for label in LEFT_EMPTY)


def test_the_command_gives_the_release_and_not_django_s(capsys):
    cli.main(["--version"])
    assert re.fullmatch(rf"{re.escape(RELEASE)}\+[0-9a-f]{{10}}\n", capsys.readouterr().out)


@pytest.fixture
def later_engine(monkeypatch):
    """Makes the geometry check return something more."""

    def install(more):
        released = geometry.check_passage
        monkeypatch.setattr(geometry, "check_passage", lambda *given: CheckResult.joined([more, released(*given)]))
        assessment._cached_assessment.cache_clear()

    yield install
    assessment._cached_assessment.cache_clear()


def restored():
    call_command("restore", RELEASES / "0.1.0.zip", stdout=(printed := io.StringIO()))
    return printed.getvalue()


def replayed_all():
    with suppress(CommandError):
        call_command("replay", "--all", "--json", stdout=(output := io.StringIO()))
    return json.loads(output.getvalue())


def test_a_later_engine_s_new_note_and_new_passing_finding_are_only_wording(home, later_engine):
    restored()
    before = replayed_all()
    later_engine(CheckResult((Finding("geometry", "headroom", Outcome.PASS),), (Note("width_beneath"),)))
    after = replayed_all()
    assert (after["verdict_changed"], after["differing"]) == (before["verdict_changed"], before["differing"])
    with_bridges = {one.pk for one in Evaluation.objects.all() if one.result["bridges"]}
    assert with_bridges <= {*after["wording_changed"], *after["differing"]}


def test_a_later_engine_s_other_verdict_is_reported_and_the_backup_still_restores(home, later_engine):
    later_engine(CheckResult.of(Finding("geometry", "headroom", Outcome.FAIL, max_scale=0.0)))
    printed = restored()
    replayed = replayed_all()
    issued = [one.pk for one in Evaluation.objects.filter(outcome="issue") if one.result["bridges"]]
    assert issued and set(issued) <= set(replayed["verdict_changed"]) <= set(replayed["differing"])
    assert f'Evaluation {issued[0]}: Changed verdict. decision: "issue" → "deny"' in printed
    with pytest.raises(CommandError, match="differs"):
        call_command("replay", "--all", stdout=io.StringIO())


@pytest.mark.parametrize("version", VERSIONS)
def test_no_public_name_has_been_lost(version, db):
    now = facts()
    assert {"command backup", "python analysis.Beam takes spans_m", "api POST /api/v1/requests/"} <= set(now)
    assert losses((RELEASES / f"{version}.txt").read_text("utf-8").splitlines(), now) == []
    # test_released_python.py reads whichever of these there are.
    assert (RELEASES / f"python-{version}.txt").exists()


def test_a_schema_may_gain_and_may_not_lose():
    fields = {"properties": {"kind": {"type": "string", "enum": ["a", "b"]}, "note": {"type": "string"}}}
    before = {"paths": {}, "components": {"schemas": {"Car": deepcopy(fields), "CarRequest": deepcopy(fields)}}}
    after = deepcopy(before)
    schemas = after["components"]["schemas"]
    schemas["Car"]["required"], schemas["VanRequest"] = ["kind"], {"required": ["kind"], **deepcopy(fields)}
    assert losses(api_facts(before), api_facts(after)) == []
    schemas["CarRequest"]["required"] = ["note"]
    schemas["Car"]["properties"] |= {"kind": {"type": "string", "enum": ["a"]}, "note": {"type": "integer"}}
    assert losses(api_facts(before), api_facts(after)) == [
        "lost: schema Car.kind may be b",
        "lost: schema Car.note is string",
        "now needs note in schema CarRequest",
    ]


def test_a_command_and_a_function_may_gain_and_may_not_lose():
    before, after = ArgumentParser(), ArgumentParser()
    before.add_argument("--json", action="store_true")
    after.add_argument("--road", required=True)
    assert losses(parser_facts("c", before), parser_facts("c", after)) == ["lost: c --json", "now needs --road in c"]
    old = list(object_facts("f", lambda a, b=1: None))
    assert losses(old, object_facts("f", lambda a=0, b=1, c=2: None)) == []
    assert losses(old, object_facts("f", lambda a, *, b: None)) == ["lost: f takes b at position 2", "now needs b in f"]


def test_a_correction_lists_the_live_permits_that_it_touches_and_suspends_none(home, client, later_engine, calendar):
    restored()
    valid = Permit.objects.filter(state="valid", valid_until__gte=calendar.today)
    with_bridges = {permit.pk for permit in valid if permit.last_check.result["bridges"]}
    later_engine(CheckResult.of(Finding("geometry", "headroom", Outcome.FAIL, max_scale=0.0)))
    enqueue_survey()
    run_due()
    assert with_bridges and with_bridges <= set(valid.filter(in_doubt=True).values_list("pk", flat=True))

    permit = Permit.objects.get(pk=min(with_bridges))
    engineer = User.objects.filter(role="engineer").first()
    assert permit in requests.permits_in_doubt(engineer)
    closure = {"bridge": Bridge.objects.get(code=permit.last_check.result["bridges"][0]["code"]), "closed": True}
    save_restriction(values=closure, author=Author.command())
    run_due()
    assert Permit.objects.get(pk=permit.pk).state == "suspended"
    assert list(faults()) == []


def test_a_permit_from_before_owners_were_kept_is_listed_and_not_suspended_for_want_of_consent(home, calendar):
    restored()
    assert dict(Owner.objects.values_list("name", "kind")) == {"DER": "agency", "Concessionária": "concessionaire"}
    permit = Permit.objects.filter(state="valid", valid_until__gte=calendar.today).first()
    conceded = {"road": permit.last_check.result["route"][0]["road"], "owner": Owner.objects.get(kind="concessionaire")}
    assign_stretch(values=conceded | {"reason": "Contract"}, author=Author.command())
    run_due()
    permit = Permit.objects.get(pk=permit.pk)
    assert "consent" in {finding["check"] for finding in permit.last_check.result["findings"]}
    assert (permit.state, permit.in_doubt) == ("valid", True)


def test_publishing_for_another_reason_turns_on_nothing_that_an_upgrade_brought(home):
    restored()
    administrator = User.objects.filter(role="administrator").first()
    before = current_policy()
    source = source_of(PolicyVersion.objects.first())
    policy_versions.publish(by=administrator, source=source, note="Nothing new")
    assert changed_figures(before, current_policy()) == []
    assert "crane_trip" not in current_policy().regime_rows

    without_those_lines = "\n".join(line for line in source.splitlines() if "kept from before the upgrade" not in line)
    policy_versions.publish(by=administrator, source=without_those_lines, note="Adopt them")
    assert "crane_trip" in current_policy().regime_rows


def test_an_override_of_the_first_release_covers_its_finding_under_another_name(home):
    restored()
    signed = [decision for decision in DecisionRecord.objects.all() if decision.overrides]
    assert signed
    for decision in signed:
        issued_on = decision.evaluation
        renamed = Evaluation(outcome=issued_on.outcome, inputs_json=issued_on.inputs_json)
        renamed.result = deepcopy(issued_on.result)
        for bridge, met in zip(renamed.result["bridges"], renamed.inputs["scan"]["crossings"], strict=True):
            met["bridge"] |= {"code": f"NEW-{bridge['code']}", "name": "Corrected"}
            for finding in bridge["findings"]:
                finding |= {"bridge": "Corrected"} if "bridge" in finding else {}
        objections = objections_to(renamed)
        assert objections and all(objection.met_by(overrides_of(decision)) for objection in objections)
