"""No permit that a carrier asks for is issued unpaid, or on a check from before its payment."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core import mail

from inventory.services import update_bridge
from jobs.running import run_due
from permits.consultations.services import answering
from permits.fees.services import slips
from permits.models import Charge, Permit, Slip
from permits.models.issued import agency_today
from permits.office.selectors.integrity import faults
from permits.office.services import correspondence, drafts, reviewing, spares
from permits.office.services.locking import Conflict
from permits.office.services.surveys import enqueue_survey
from permits.selectors import permits_for_plate
from tests.permits.fees.tariff import fresh, pay, set_tariff
from tests.permits.office import DENIED, REFERRED, SYSTEM, bridge, close, overriding, settled
from tests.permits.owners.test_consultations import account
from tests.permits.owners.test_owners import concede

BY_DAY = [{"text": "By day only"}]


def paid(office, request):
    request = settled(request)
    assert (request.status, request.permits.count()) == ("awaiting_payment", 0)
    pay(office, request.charges.get(stage="due").slip)
    assert not request.permits.exists()
    return settled(request)


def approved(office, route=REFERRED, **terms):
    request = office.evaluated(route)
    if request.status == "denied":
        request = settled(correspondence.appeal(by=office.carrier, request=request, text="It was strengthened"))
    assert (
        reviewing.issue(by=office.engineer, request=request, conditions=BY_DAY, **overriding(request), **terms) is None
    )
    return settled(request)


def test_every_way_to_a_permit_is_paid_for_but_the_staff_s_amendment(charging):
    office = charging
    first = paid(office, office.submitted())
    assert (first.status, first.evaluations.count(), first.charges.get().amount) == ("issued", 2, Decimal("91.48"))
    assert any("R$ 91.48" in sent.body and "/slips/" in sent.body for sent in mail.outbox)

    permit = first.permits.get()
    reviewing.amend(by=office.analyst, permit=permit, evaluation=permit.last_check_id, reason="Works")
    assert (first.permits.count(), Charge.objects.count()) == (2, 1)
    for purpose in ("renew", "amend"):
        follower = drafts.submit(
            by=office.carrier, request=drafts.copy(by=office.carrier, request=first, purpose=purpose)
        )
        assert settled(follower) and settled(first).permits.first().state == "valid"
        assert paid(office, follower).status == "issued"
    assert paid(office, office.submitted("", area={"roads": ["TS-002"]})).status == "issued"

    concede("TS-002", 0, 7)
    owner = account("Via Sintética")
    consulted = office.evaluated("TS-002:1-6")
    assert not consulted.charges.exists()
    answering.answer(by=owner, consultation=consulted.consultations.get(), answer="consented", conditions=["Slowly"])
    assert "Slowly" in paid(office, consulted).decision.conditions[0]["text"]
    assert not office.evaluated(DENIED).charges.exists()
    assert list(faults()) == []


def test_with_no_tariff_nothing_is_charged_and_a_later_one_touches_no_permit(office):
    permit = office.permit()
    set_tariff(office)
    assert settled(permit).state == "valid" and not Slip.objects.exists()


@pytest.mark.parametrize("route", [REFERRED, DENIED])
def test_a_reviewer_s_overrides_and_terms_outlast_the_wait(charging, route):
    last_day = agency_today() + timedelta(days=3)
    request = approved(charging, route, valid_until=last_day)
    charge = request.charges.get()
    assert (charge.amount, charge.due_on) == (Decimal("94.00"), last_day)
    decision = paid(charging, request).decision
    assert (decision.decided_by, decision.permit.valid_until) == (charging.engineer, last_day)
    assert [condition["text"] for condition in decision.conditions] == ["By day only"]
    assert {override["reason"] for override in decision.overrides} == {"Checked against the drawings"}
    assert list(faults()) == []


def test_an_approval_does_not_cover_what_changed_before_payment(charging):
    request = approved(charging)
    update_bridge(bridge("UNKNOWN"), changes={"posted_limit_t": 30}, author=SYSTEM)
    request = paid(charging, request)
    assert (request.status, request.referral) == ("in_review", "changed")
    # The reviewer's condition carries over, and the fee is not charged twice.
    decision = reviewing.issue(by=charging.engineer, request=request, **overriding(request))
    assert ([condition["text"] for condition in decision.conditions], request.charges.count()) == (["By day only"], 1)


def test_a_renewal_that_was_approved_does_not_outlive_a_revocation(charging):
    first = paid(charging, approved(charging))
    draft = drafts.copy(by=charging.carrier, request=first, purpose="renew")
    renewal = settled(drafts.submit(by=charging.carrier, request=draft))
    reviewing.issue(by=charging.engineer, request=renewal, **overriding(renewal))
    reviewing.revoke(by=charging.analyst, permit=first.permits.get(), reason="Fraud")
    assert paid(charging, renewal).referral == "changed"


def test_a_trip_that_fails_after_payment_is_denied_and_its_money_serves_the_appeal(charging):
    request = charging.evaluated()
    slip = request.charges.get().slip
    update_bridge(bridge("GOOD"), changes={"posted_limit_t": 30}, author=SYSTEM)
    assert (paid(charging, request).status, fresh(slip).credit) == ("denied", Decimal("91.48"))
    update_bridge(bridge("GOOD"), changes={"posted_limit_t": None}, author=SYSTEM)
    request = settled(correspondence.appeal(by=charging.carrier, request=request, text="The sign is gone"))
    assert reviewing.issue(by=charging.analyst, request=request, **overriding(request)).permit
    assert (fresh(slip).credit, Slip.objects.count()) == (0, 1)


def test_a_waiver_has_the_trip_checked_again_too(charging):
    kept, closed = charging.evaluated("TS-001:0-8"), charging.evaluated()
    with pytest.raises(Conflict):
        reviewing.issue(by=charging.engineer, request=kept, **overriding(kept))
    close("NEXT")
    for request in (kept, closed):
        slips.waive(by=charging.administrator, charge=request.charges.get(), reason="Relief convoy")
    assert (settled(kept).status, settled(closed).status) == ("issued", "denied")


def test_an_unpaid_request_lapses_only_after_the_days_to_confirm(charging):
    late, never = charging.evaluated(), charging.evaluated()
    today = agency_today()
    assert (late.charges.get().due_on - today, late.charges.get().lapses_on - today) == (timedelta(10), timedelta(16))
    Charge.objects.update(due_on=today - timedelta(days=1))
    never.charges.update(lapses_on=today)
    enqueue_survey()
    assert (settled(never).status, late.charges.get().slip.status) == ("withdrawn", "overdue")
    assert paid(charging, late).status == "issued"
    slip = never.charges.get().slip
    pay(charging, slip, "91.48")
    assert (settled(never).status, fresh(slip).credit) == ("withdrawn", Decimal("91.48"))


def test_a_spare_trailer_joins_the_permit_once_it_is_paid_for(charging):
    office = charging
    permit = paid(office, office.submitted()).permits.get()

    def unpaid_slip(plate):
        with pytest.raises(spares.PaymentRequired) as unpaid:
            spares.add_spare(by=office.carrier, permit=permit, position=2, plate=plate)
        return unpaid.value.slip

    slip = unpaid_slip("ABC1234")
    assert (slip.amount, unpaid_slip("ABC1C34")) == (Decimal("1.83"), slip)
    assert not permits_for_plate("ABC1234")
    unpaid_slip("XYZ1A11")
    pay(office, slips.put_on_one_slip(by=office.carrier, requests=[permit.request]), "3.66")
    spares.remove_spare(by=office.carrier, permit=permit, position=2, plate="ABC1234")
    spares.add_spare(by=office.carrier, permit=permit, position=4, plate="ABC1234")
    assert [unit["spares"] for unit in Permit.objects.get().units] == [[], ["XYZ1A11"], [], ["ABC1234"]]

    too_late = unpaid_slip("XYZ2B22")
    reviewing.revoke(by=office.analyst, permit=permit, reason="Sold")
    pay(office, too_late)
    run_due()
    assert not permits_for_plate("XYZ2B22") and fresh(too_late).credit == Decimal("1.83")
