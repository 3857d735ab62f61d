"""Carriers, staff, restrictions, rulings and the calendar in any order, against `permit_model` after every step."""

import os
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from itertools import count

from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from inventory.models import Bridge
from inventory.services import delete_restriction, save_restriction, update_bridge
from jobs.running import run_due
from permits.gathering import Records
from permits.models import Evaluation, Permit, PermitStatus
from permits.office.selectors.filters import with_status
from permits.office.selectors.integrity import faults
from permits.office.selectors.staff_terms import bridge_ids
from permits.office.services import drafts, reviewing, rulings
from permits.office.services.objections import objections_to
from permits.office.services.surveys import enqueue_survey
from permits.validity.standing import Spot, Validity
from tests.permits.office import SYSTEM, overriding, settled
from tests.permits.workflow import permit_model as model
from tests.permits.workflow.permit_model import ONE_DAY

ROUTES = st.sampled_from(list(model.PLACES_ON))
BRIDGES = st.sampled_from(["GOOD", "NEXT", "UNKNOWN"])
WHICH = st.integers(0, 5)
# The truck is a combination of 74 t and 25 m, whose heaviest axle group carries 17 t.
EFFECTS = [
    ({"closed": True}, True),
    ({"max_gross_t": 60}, True),
    ({"max_length_m": 20, "applies_to": "combination"}, True),
    ({"max_axle_group_t": 16}, True),
    ({"max_axle_group_t": 17, "max_length_m": 25}, False),
    ({"closed": True, "applies_to": "indivisible"}, False),
    ({"note": "One lane"}, False),
]
# Weekdays, holidays and hours. The two with hours fill the day together.
SCHEDULES = [((), False, None)] * 3 + [(("sat", "sun"), False, None), (("wed",), True, None), ((), True, None)]
SCHEDULES += [((), False, (18, 6)), ((), False, (6, 18)), (("tue", "fri"), False, (22, 0))]
DAYS_COMPARED = 14
HOURS_COMPARED = (3, 6, 23)


def at(day, hour):
    """In São Paulo."""
    return datetime.combine(day, time(), UTC) + timedelta(hours=hour + 3)


class Office(RuleBasedStateMachine):
    def __init__(self, office, monkeypatch):
        super().__init__()
        self.office = office
        self.seen = Counter()
        self.world = model.World()
        monkeypatch.setattr(timezone, "now", lambda: at(self.world.today, 12))
        self.savepoint = transaction.savepoint()
        self.ids = dict(Bridge.objects.values_list("code", "pk"))
        self.permits = {}  # the model's, by the id of the office's
        self.restrictions = []  # pairs of the office's and the model's
        self.drafts = []  # amendments not yet sent, each with its line
        self.ruling = None
        self.serial = count(1)

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def bridge(self, name):
        return Bridge.objects.get(pk=self.ids[name])

    def live(self, line):
        return [permit for permit in self.permits.values() if permit.line is line and self.world.is_live(permit)]

    def pick(self, which):
        """The office's and the model's form of a permit that is its line's only live one, if there is any."""
        sole = [(pk, permit) for pk, permit in self.permits.items() if self.live(permit.line) == [permit]]
        if not sole:
            return None, None
        pk, permit = sole[which % len(sole)]
        return Permit.objects.get(pk=pk), permit

    def decide(self, draft, line, *, must_be_read=False, is_barred=False):
        """Send the draft, and have an engineer issue it if it is referred. Gives the model's permit, if one is due."""
        first, last = draft.starts_on, draft.ends_on
        request = settled(drafts.submit(by=self.office.carrier, request=draft))
        has_a_day = self.world.has_a_day_left(line.route, first, last)
        assert (request.evaluation.outcome != "deny") == has_a_day
        if is_barred or not has_a_day:
            assert request.status in ("denied", "in_review")
            if request.status == "in_review":
                reviewing.deny(by=self.office.analyst, request=request, reason="No")
            self.seen["denied"] += 1
            return None
        doubtful = self.world.in_need_of_an_engineer(line.route)
        assert request.status == ("in_review" if doubtful or must_be_read else "issued")
        if request.status == "in_review":
            reviewing.issue(by=self.office.engineer, request=request, **overriding(request))
        permit = model.Permit(line, first, min(last, line.last_day_allowed), line.conditions, doubtful)
        self.permits[request.permits.get().pk] = permit
        return permit

    # Carriers

    @initialize(route=ROUTES, schedule=st.sampled_from(SCHEDULES))
    def two_permits_are_out(self, route, schedule):
        self.ask("TS-001:0-18", 0, 12)
        self.close_for_works("GOOD", schedule, wait=1)
        self.ask(route, 0, 12)

    @rule(route=ROUTES, wait=st.integers(0, 3), length=st.sampled_from([0, 2, 12]))
    def ask(self, route, wait, length):
        first = self.world.today + wait * ONE_DAY
        self.decide(self.office.draft(route, starts_on=first, ends_on=first + length * ONE_DAY), model.Line(route))

    @rule(which=WHICH, wait=st.integers(0, 3), send_now=st.booleans())
    def draft_an_amendment(self, which, wait, send_now):
        real, permit = self.pick(which)
        if permit:
            first = min(max(self.world.today, permit.first) + wait * ONE_DAY, permit.last)
            draft = drafts.copy(by=self.office.carrier, request=real.request, purpose="amend", starts_on=first)
            self.drafts.append((draft, permit.line))
        if send_now:
            self.send_an_amendment()

    @rule()
    def send_an_amendment(self):
        self.drafts = [(draft, line) for draft, line in self.drafts if draft.starts_on >= self.world.today]
        if not self.drafts:
            return
        draft, line = self.drafts.pop(0)
        earlier = self.live(line)
        must_be_read = bool(line.conditions) or draft.ends_on > line.last_day_allowed
        is_barred = line.is_revoked or draft.starts_on > line.last_day_allowed
        if new := self.decide(draft, line, must_be_read=must_be_read, is_barred=is_barred):
            self.seen["amended"] += 1
            for old in earlier:
                if new.first <= max(old.first, self.world.today):
                    old.ended_as = "superseded"
                elif new.first <= old.last:
                    old.replaced_from = min(old.replaced_from, new.first)

    @rule(which=WHICH)
    def renew(self, which):
        real, permit = self.pick(which)
        if permit is None or permit.line.renewal:
            return
        last = permit.last + 5 * ONE_DAY
        draft = drafts.copy(by=self.office.carrier, request=real.request, purpose="renew", ends_on=last)
        assert draft.starts_on == permit.last + ONE_DAY
        line = model.Line(permit.line.route, permit.line.conditions)
        if self.decide(draft, line, is_barred=permit.line.last_day_allowed < last):
            permit.line.renewal = line
            self.seen["renewed"] += 1

    # Staff

    @rule(which=WHICH, condition=st.sampled_from([None, "trip", "bridge"]), shorten=st.booleans())
    def amend(self, which, condition, shorten):
        """It also overrides whatever suspends the permit, but for a restriction."""
        real, old = self.pick(which)
        if old is None or any(item.finding.check == "restriction" for item in objections_to(real.last_check)):
            return
        line = old.line
        first = max(old.first, self.world.today)
        last = max(old.last - 2 * ONE_DAY, first) if shorten else old.last
        conditions, added = [], frozenset()
        if condition:
            name = min(model.PLACES_ON[line.route]) if condition == "bridge" else ""
            codes = {pk: code for code, pk in bridge_ids(real.last_check).items()}
            text = f"Condition {next(self.serial)}"
            conditions.append({"bridge": name and codes[self.ids[name]], "text": text})
            added = frozenset({(name, text)})
            line.conditions |= added
        overrides = {objection.key: "Inspected" for objection in objections_to(real.last_check)}
        terms = {"overrides": overrides, "conditions": conditions, "valid_until": last, "reason": "Reviewed"}
        decision = reviewing.amend(by=self.office.engineer, permit=real, evaluation=real.last_check_id, **terms)
        if last < old.last:
            line.last_day_allowed = last
        old.ended_as = "superseded"
        doubtful = self.world.in_need_of_an_engineer(line.route)
        self.permits[decision.permit.pk] = model.Permit(line, first, last, line.conditions, doubtful)
        if last < old.last:
            self.end_renewals(line)
        elif added:
            self.amend_renewals(line, added)

    def end_renewals(self, line):
        while line := line.renewal:
            for permit in self.live(line):
                permit.ended_as = "revoked"
                line.is_revoked = True

    def amend_renewals(self, line, added):
        while line := line.renewal:
            for pk, permit in list(self.permits.items()):
                if permit in self.live(line):
                    line.conditions |= added
                    new_pk = Permit.objects.get(pk=pk).superseded_by_id
                    self.permits[new_pk] = replace(permit, conditions=permit.conditions | added)
                    permit.ended_as = "superseded"

    @rule(which=WHICH)
    def revoke(self, which):
        real, permit = self.pick(which)
        # One permit is left for the other steps to act on.
        if permit and self.pick(which + 1)[1] is not permit:
            reviewing.revoke(by=self.office.analyst, permit=real, reason="Sold")
            permit.ended_as = "revoked"
            permit.line.is_revoked = True
            self.end_renewals(permit.line)

    # The road

    @rule(
        place=st.sampled_from(list(model.KM_OF)),
        effect=st.sampled_from(EFFECTS),
        schedule=st.sampled_from(SCHEDULES),
        wait=st.sampled_from([2, 0, None, 5]),
        length=st.sampled_from([2, None, 0, 30]),
    )
    def restrict(self, place, effect, schedule, wait, length):
        limits, stops_the_truck = effect
        weekdays, on_holidays, hours = schedule
        first = None if wait is None else self.world.today + wait * ONE_DAY
        last = None if length is None else (first or self.world.today) + length * ONE_DAY
        values = {"starts_on": first, "ends_on": last, "weekdays": ",".join(weekdays), "on_holidays": on_holidays}
        if hours:
            values |= {"daily_from": time(hours[0]), "daily_until": time(hours[1])}
        values |= {"road": "TS-001", "km_from": 7, "km_to": 9} if place == "stretch" else {"bridge": self.bridge(place)}
        row = save_restriction(values=values | limits, author=SYSTEM)
        restriction = model.Restriction(place, stops_the_truck, first, last, weekdays, on_holidays, hours)
        self.restrictions.append((row, restriction))
        self.world.restrictions.append(restriction)
        # No worker has run yet, and the roadside must already know.
        for real in Permit.objects.all():
            is_valid = self.world.status(self.permits[real.pk], self.world.today) == "valid"
            assert (Validity.of(real).status == "valid") == is_valid

    @rule(place=st.sampled_from(["GOOD", "stretch", "NEXT"]), schedule=st.sampled_from(SCHEDULES), wait=WHICH)
    def close_for_works(self, place, schedule, wait):
        self.restrict(place, EFFECTS[0], schedule, wait, 4)

    @rule(which=WHICH)
    def lift_a_restriction(self, which):
        if self.restrictions:
            row, restriction = self.restrictions.pop(which % len(self.restrictions))
            delete_restriction(row, author=SYSTEM)
            self.world.restrictions.remove(restriction)

    @rule(name=BRIDGES)
    def regrade(self, name):
        """Back and forth between good and poor, or good and fair where the class is unknown."""
        grade = 4 if self.world.grades[name] != 4 else 3 if name == "UNKNOWN" else 2
        update_bridge(self.bridge(name), changes={"condition": grade}, author=SYSTEM)
        self.world.grades[name] = grade
        if name == "UNKNOWN":
            self.world.has_ruling = False

    @rule(name=BRIDGES)
    def correct_words(self, name):
        checks = Evaluation.objects.count()
        word = f"W{next(self.serial)}"
        update_bridge(self.bridge(name), changes={"name": word, "code": word}, author=SYSTEM)
        for row, _ in self.restrictions:
            save_restriction(row, values={"reason": word}, author=SYSTEM)
        enqueue_survey()
        run_due()
        assert Evaluation.objects.count() == checks

    @rule(remarks=st.sampled_from(["", "Keep right"]))
    def record_or_withdraw_a_ruling(self, remarks):
        if self.world.has_ruling:
            rulings.withdraw(by=self.office.engineer, ruling=self.ruling, reason="An error")
        else:
            reference = f"EVE {next(self.serial)}"
            self.ruling = self.office.rule(self.bridge("UNKNOWN").code, reference=reference, remarks=remarks)
        self.world.has_ruling = not self.world.has_ruling

    @rule(days=st.integers(1, 3))
    def wait(self, days):
        self.world.today += days * ONE_DAY
        enqueue_survey()

    @invariant()
    def the_office_agrees_with_the_model(self):
        run_due()
        world = self.world
        days = model.days(world.today, world.today + DAYS_COMPARED * ONE_DAY)
        stored = list(Permit.objects.select_related("decision__evaluation", "request", "last_check"))
        records = Records.now()
        assert {real.pk for real in stored} == set(self.permits)
        for real in stored:
            permit = self.permits[real.pk]
            expected = [world.status(permit, day) for day in days]
            validity = Validity.of(real, records)
            assert [real.status_on(day) for day in days] == expected
            assert [validity.status_on(day) for day in days] == expected
            assert not validity.awaits_recheck
            assert self.conditions_of(real) == permit.conditions
            self.seen[world.state(permit, world.today)] += 1
            if world.is_live(permit):
                self.compare_the_roadside(validity, permit)
        valid = {pk for pk, permit in self.permits.items() if world.status(permit, world.today) == "valid"}
        assert set(with_status(Permit.objects.all(), "valid").values_list("pk", flat=True)) == valid

    def conditions_of(self, real):
        names = {pk: name for name, pk in self.ids.items()}
        name_of = {code: names[pk] for code, pk in bridge_ids(real.decision.evaluation).items()} | {"": ""}
        return {(name_of[condition["bridge"]], condition["text"]) for condition in real.decision.conditions}

    def compare_the_roadside(self, validity, permit):
        for hour in HOURS_COMPARED:
            for place, km in model.KM_OF.items():
                standing = validity.standing(Spot("TS-001", km), at(self.world.today, hour))
                assert standing.may_travel == self.world.may_travel(permit, hour, place), (hour, place)
                assert standing.causes or standing.answer not in ("suspended", "closed_here")
                self.seen[standing.answer.value] += 1

    @rule()
    def audit(self):
        assert list(faults()) == []


def test_every_permit_is_valid_on_the_model_s_days_and_keeps_its_terms(office, monkeypatch):
    """For a longer search, set TRAVESSIA_STORIES to the number of stories."""
    stories = int(os.environ.get("TRAVESSIA_STORIES", 4))
    # A failing story is short enough to read as it is, and shrinking it would take minutes.
    quick = settings(
        max_examples=stories, stateful_step_count=20, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    run_state_machine_as_test(lambda: Office(office, monkeypatch), settings=quick)


def test_one_story_that_meets_every_state(office, monkeypatch):
    """The random stories are few, so this one makes sure of what they may miss."""
    machine = Office(office, monkeypatch)
    steps = [
        lambda: machine.two_permits_are_out("TS-001:31-40", SCHEDULES[0]),
        lambda: machine.draft_an_amendment(0, wait=3, send_now=False),
        lambda: machine.amend(0, "bridge", shorten=False),
        lambda: machine.correct_words("GOOD"),
        lambda: machine.send_an_amendment(),
        lambda: machine.wait(1),
        lambda: machine.renew(0),
        lambda: machine.regrade("UNKNOWN"),
        lambda: machine.record_or_withdraw_a_ruling("Keep right"),
        lambda: machine.wait(3),
        lambda: machine.restrict("NEXT", EFFECTS[1], SCHEDULES[0], wait=2, length=None),
        lambda: machine.wait(2),
        lambda: machine.revoke(0),
        lambda: machine.lift_a_restriction(1),
        lambda: machine.wait(9),
        machine.audit,
    ]
    for step in steps:
        step()
        machine.the_office_agrees_with_the_model()
    assert set(machine.seen) >= {*PermitStatus.values, "amended", "renewed", "closed_here", "closed_elsewhere"}
