import json
import tomllib
import zipfile
from pathlib import Path

import pytest

from analysis import InputError, Rules
from permits.engine.policies import PRESETS, load_policy, parse_policy, policy_from_dict, preset, preset_text
from permits.engine.policies.tables import leaves
from permits.engine.policies.upgrading import OFF, is_added


def statuses(policy):
    return {figure.key: figure.status for figure in policy.figures()}


def test_the_default_policy_writes_out_every_figure_and_agrees_with_the_library():
    written = dict(leaves(tomllib.loads(preset_text("brazil"))))
    assert written.keys() == dict(leaves(preset().as_dict())).keys()
    assert preset().rules == Rules()


@pytest.mark.parametrize("name", PRESETS)
def test_every_figure_of_a_preset_has_a_citation_and_survives_json(name):
    policy = preset(name)
    assert [figure.key for figure in policy.figures() if not figure.citation or figure.status == "local"] == []
    assert policy_from_dict(json.loads(json.dumps(policy.as_dict()))) == policy == parse_policy(preset_text(name))


def test_the_presets_differ_where_their_sources_do():
    assert (preset().kn_per_tonne, preset().rules.total_limit, preset().bridge_formula.role) == (10, 1.03, "advise")
    assert preset("der-sp-2002").rules.total_limit == 1.10
    assert (preset("us-federal").kn_per_tonne, preset("us-federal").bridge_formula.role) == (9.80665, "enforce")


def test_an_override_takes_a_dotted_key_or_its_end_and_loses_the_citation():
    policy = load_policy("brazil", ["weight_tolerance=0", " total_limit = 1,05", "bridge_formula.role=enforce"])
    assert (policy.weight_tolerance, policy.rules.total_limit, policy.bridge_formula.role) == (0, 1.05, "enforce")
    local = [key for key, status in statuses(policy).items() if status == "local"]
    assert local == ["weight_tolerance", "bridge_formula.role", "comparison.total_limit"]


def test_a_file_extends_a_preset(tmp_path):
    text = 'name = "São Paulo"\nextends = "der-sp-2002"\n[geometry]\nclearance_margin_m = 0.3\n'
    (tmp_path / "ours.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    policy = load_policy(str(tmp_path / "ours.toml"))
    assert (policy.name, policy.geometry.clearance_margin_m, policy.rules.total_limit) == ("São Paulo", 0.3, 1.10)
    assert statuses(policy)["geometry.clearance_margin_m"] == "local"


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("weight_tolerance", "KEY=VALUE"),
        ("weight_tolerence=0", "Did you mean weight_tolerance"),
        ("weight_tolerance=-0.1", "weight_tolerance must be ≥ 0"),
        ("weight_tolerance=5", "weight_tolerance must be ≤ 0.5"),
        ("weight_tolerance=nan", "must be a number"),
        ("weight_tolerance=true", "must be a number"),
        ("total_limit=nan", "total_limit must be"),
        ("total_limit=true", "total_limit must be a number"),
        ("total_limit=1.2", "review_limit cannot be below"),
        ("bridge_formula.role=ignore", "enforce, refer, advise"),
        ("height_m=5", "legal.ordinary.height_m"),
        ('class_ladder=["TB-99"]', "not a design class"),
    ],
)
def test_bad_overrides_are_refused_by_name(override, cause):
    with pytest.raises(InputError, match=cause):
        load_policy("brazil", [override])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ('{"name": "json"}', "not valid TOML"),
        ('extends = "france"', "no policy 'france'"),
        ("[comparison]\ntotal_limt = 1.0", "Did you mean comparison.total_limit"),
        ("comparison = 3", "comparison cannot be 3"),
        ("[[agency_rules]]\noutcome = 'fail'", "lacks agency_rules.1.text"),
        ("[[escorts]]\nvehicles = 1", "Each row of escorts"),
    ],
)
def test_bad_policy_files_are_refused_by_name(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_policy(text)


def test_every_key_added_since_the_first_release_says_what_an_earlier_policy_takes():
    with zipfile.ZipFile(Path(__file__).parents[2] / "operations" / "releases" / "0.1.0.zip") as backup:
        columns = json.loads(backup.read("manifest.json"))["tables"]["permits_policyversion"]["columns"]
        row = json.loads(backup.read("tables/permits_policyversion.jsonl").splitlines()[0])
    published = json.loads(row[columns.index("values")])
    added = dict(leaves(preset().as_dict())).keys() - dict(leaves(published)).keys()
    assert [key for key in added if not is_added(key)] == []
    assert [key for key, _ in leaves(published) if is_added(key)] == []
    today = dict(leaves(policy_from_dict(published).as_dict()))
    assert {key: today[key] for key in OFF} == OFF
