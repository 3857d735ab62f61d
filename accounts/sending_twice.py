"""A form that is sent twice, by a double tap or a reload, acts once. No page has to do anything for this.

Django masks the CSRF token anew in each page that it renders, so the token tells one showing of a form from the next.
Two sendings are twins when session, token, address and contents all agree. The second waits for the first one's answer.
What a visitor can send without an account (signing in, registering, joining) cannot take effect twice.
"""

import base64
import hashlib
import json
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from cryptography.fernet import Fernet
from django.conf import settings
from django.contrib import messages
from django.contrib.messages.storage.base import BaseStorage
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import render
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from accounts.models import SentForm

LONGEST_WAIT = timedelta(seconds=20)
# The browser shows only the second answer of a double tap, so a page that gives a secret once is given again.
PAGE_SHOWN_AGAIN_FOR = timedelta(minutes=2)
_LARGEST_PAGE_BYTES = 1 << 20
_POLL_S = 0.05


class _Sending:
    """One sending of a form, and whether its view has written to the database."""

    def __init__(self, request: HttpRequest) -> None:
        fingerprint = _fingerprint(request)
        self.key = salted_hmac("sent form", fingerprint, algorithm="sha256").hexdigest()
        # An answer may hold a token or an invitation's link. Only a twin can open it, not the database's reader.
        seal = salted_hmac("sent form's answer", fingerprint, algorithm="sha256").digest()
        self.cipher = Fernet(base64.urlsafe_b64encode(seal))
        self.has_written = False
        self.has_committed = False

    def note_write(self) -> None:
        self.has_written = True
        if not self.has_committed:
            transaction.on_commit(self._note_commit)

    def _note_commit(self) -> None:
        self.has_committed = True


def _fingerprint(request: HttpRequest) -> str:
    files = []
    for field, uploads in request.FILES.lists():
        for upload in uploads:
            contents = hashlib.sha256()
            for chunk in upload.chunks():
                contents.update(chunk)
            upload.seek(0)
            files.append((field, upload.name, contents.hexdigest()))
    return json.dumps([request.session.session_key, request.get_full_path(), list(request.POST.lists()), files])


def _is_a_form(request: HttpRequest, view: object) -> bool:
    """Scripts only fetch previews, and the API has its own idempotency keys."""
    if request.method != "POST" or hasattr(view, "cls") or "HX-Request" in request.headers:
        return False
    is_from_a_page = request.headers.get("Sec-Fetch-Mode", "navigate") == "navigate"
    return is_from_a_page and "csrfmiddlewaretoken" in request.POST and request.user.is_authenticated


class ActOnce:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponseBase:
        if request.method != "POST":
            return self.get_response(request)
        request.first_sending = None

        def note_writes(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
            result = execute(sql, *arguments)
            if request.first_sending and sql.lstrip().upper().startswith(("INSERT", "UPDATE", "DELETE")):
                request.first_sending.note_write()
            return result

        with connection.execute_wrapper(note_writes):
            response = self.get_response(request)
        if request.first_sending:
            _finish(request, request.first_sending, response)
        return response

    def process_view(self, request: Any, view: object, *arguments: object) -> HttpResponse | None:
        if not _is_a_form(request, view):
            return None
        sending = _Sending(request)
        while True:
            first, is_new = SentForm.objects.get_or_create(key=sending.key)
            if is_new:
                request.first_sending = sending
                return None
            if first.answered_at:
                return _answer_again(request, sending, first)
            if timezone.now() - first.sent_at > LONGEST_WAIT:
                return render(request, "accounts/already_sent.html", {"is_unfinished": True}, status=409)
            time.sleep(_POLL_S)


def _finish(request: HttpRequest, sending: _Sending, response: HttpResponseBase) -> None:
    """Keep the answer of a form that acted. One that was refused, or only showed something, may be sent again."""
    this_form = SentForm.objects.filter(key=sending.key)
    if response.status_code >= 500 and sending.has_committed:
        # It acted and then broke. Its twin is told at once that it did not finish.
        this_form.update(sent_at=timezone.now() - LONGEST_WAIT)
        return
    is_refused = response.status_code >= 400 or _shows_an_error(request)
    # A cookie, such as the choice of language, must be set again if the first answer never arrived.
    if is_refused or not sending.has_written or response.cookies:
        this_form.delete()
        return
    answer = {"location": response.get("Location"), "page": _page_of(response)}
    now = timezone.now()
    this_form.update(answered_at=now, sealed_answer=sending.cipher.encrypt(json.dumps(answer).encode()))
    SentForm.objects.filter(sent_at__lt=now - timedelta(seconds=settings.SESSION_COOKIE_AGE)).delete()


def _page_of(response: HttpResponseBase) -> str | None:
    is_a_page = response.get("Content-Type", "").startswith("text/html")
    if is_a_page and isinstance(response, HttpResponse) and len(response.content) <= _LARGEST_PAGE_BYTES:
        return response.content.decode()
    return None


def _shows_an_error(request: HttpRequest) -> bool:
    storage = messages.get_messages(request)
    if not isinstance(storage, BaseStorage) or storage.used:
        return False
    # Reading the messages spends them, so they are queued again.
    waiting = list(storage)
    for message in waiting:
        messages.add_message(request, message.level, message.message, message.extra_tags or "")
    return any(message.level >= messages.ERROR for message in waiting)


def _answer_again(request: HttpRequest, sending: _Sending, first: SentForm) -> HttpResponse:
    answer = json.loads(sending.cipher.decrypt(bytes(first.sealed_answer)))
    if answer["location"]:
        messages.info(request, _("This form had already been sent. Nothing was done again."))
        return HttpResponseRedirect(answer["location"])
    assert first.answered_at
    if answer["page"] and timezone.now() - first.answered_at < PAGE_SHOWN_AGAIN_FOR:
        return HttpResponse(answer["page"])
    return render(request, "accounts/already_sent.html")
