"""Worse never looks better, at the level of the whole verdict. `benchmarks.properties` runs many more trials."""

from dataclasses import fields
from itertools import islice

from analysis import Structure
from benchmarks import properties
from permits.engine.checks import condition
from permits.engine.checks.result import CheckResult


def test_no_seeded_trial_breaks_the_rule():
    costly = islice(properties.trials(seed=14, bridges_a_trip=2, costly_share=1), 450)
    cheap = islice(properties.trials(seed=17, bridges_a_trip=8, costly_share=0), 1200)
    found = [trial for _, trial in (*costly, *cheap)]
    assert [trial for trial in found if trial.broken] == []
    # A range of spans stands in for spans, and member sizes belong to the grillage's own tests.
    blanked = {f"blank {field.name}" for field in fields(Structure) if field.name not in ("span_range_m", "deck")}
    kinds = {"heavier", "weaker", "worse grade", "split into units", "weight that passes", *blanked}
    assert kinds <= {trial.kind for trial in found}


def test_the_trials_catch_a_check_that_forgets_an_unknown_grade(monkeypatch):
    monkeypatch.setattr(condition, "_decays_unseen", lambda bridge: "timber" if bridge.condition else None)
    monkeypatch.setattr(condition, "recent_grade", lambda *_: None)
    monkeypatch.setattr(condition, "_without_a_recent_grade", lambda *_: CheckResult())
    found = islice(properties.trials(seed=15, bridges_a_trip=1, costly_share=0), 300)
    assert ("blank condition", "gains a pass") in {trial[:2] for _, trial in found}
