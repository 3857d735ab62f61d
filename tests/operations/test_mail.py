"""E-mail through a real SMTP server on this computer, which can also hang, refuse or be down."""

import asyncio
import email
import email.policy
import socket
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from aiosmtpd.controller import Controller
from django.db import connection
from django.utils import timezone

from accounts import invitations
from accounts.models import User
from jobs.models import Job
from jobs.running import run_due


class Mailbox:
    def __init__(self):
        self.messages, self.refused = [], set()
        self.hangs = False
        self.is_hanging, self.may_go_on = Event(), Event()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.hangs:
            self.is_hanging.set()
            await asyncio.to_thread(self.may_go_on.wait, 60)
            return "421 Closing"
        if address in self.refused:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@pytest.fixture
def mailbox(settings):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    box = Mailbox()
    server = Controller(box, hostname="127.0.0.1", port=port, ready_timeout=30)
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", port, False
    yield box
    box.may_go_on.set()
    server.stop()


def retry_now():
    Job.objects.update(due_at=timezone.now())
    run_due()


def test_a_carrier_is_told_in_its_own_language(office, mailbox):
    User.objects.filter(pk=office.carrier.pk).update(language="pt-br")
    permit = office.permit()
    submitted, issued = mailbox.messages
    assert {submitted["To"], issued["To"]} == {"carrier@example.com"}
    assert permit.number in issued["Subject"]
    assert "Solicitação #" in issued.get_content()


def test_a_server_that_hangs_delays_no_decision_and_loses_no_notice(office, mailbox, settings):
    mailbox.hangs, settings.EMAIL_TIMEOUT = True, 0.3
    assert (office.evaluated().status, mailbox.messages) == ("issued", [])
    assert all("timed out" in job.error for job in Job.objects.filter(kind="mail"))

    mailbox.hangs, settings.EMAIL_TIMEOUT = False, 15
    retry_now()
    assert [message["Subject"].split(": ")[1] for message in mailbox.messages] == ["Request submitted", "Permit issued"]


def test_an_address_that_is_refused_holds_back_no_other(office, mailbox):
    User.objects.create(username="gone", email="gone@example.com", carrier=office.carrier.carrier)
    mailbox.refused.add("gone@example.com")
    office.permit()
    assert [message["To"] for message in mailbox.messages] == ["carrier@example.com"] * 2


@pytest.mark.django_db(transaction=True)
def test_an_invitation_that_waits_on_the_server_locks_nobody_out(office, mailbox):
    def invite():
        try:
            return invitations.invite(by=office.administrator, email="new@example.com", role="analyst")[1]
        finally:
            connection.close()

    mailbox.hangs = True
    with ThreadPoolExecutor(1) as inviter:
        link = inviter.submit(invite)
        assert mailbox.is_hanging.wait(30)
        assert office.submitted().status == "evaluating"
        assert not link.done()
        mailbox.may_go_on.set()
        assert "/accounts/join/" in link.result()


def test_a_person_is_told_when_their_link_could_not_be_sent(office, mailbox, client, settings):
    mailbox.hangs, settings.EMAIL_TIMEOUT = True, 0.3
    client.force_login(office.carrier, "django.contrib.auth.backends.ModelBackend")
    assert "could not be sent" in client.post("/accounts/e-mail/link/", follow=True).text
