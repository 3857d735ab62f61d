"""Enrolling, checking and removing an account's second factor."""

import logging
import secrets
import unicodedata
from datetime import timedelta

import pyotp
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from pyotp.utils import strings_equal

from accounts import audit, security_log
from accounts.access import require
from accounts.alerts import alert
from accounts.authentication import secret_digest
from accounts.models import Event, Role, SecondFactor, User
from accounts.second_factor import keys
from accounts.services import revoke_all_tokens

logger = logging.getLogger(__name__)
RECOVERY_CODES = 10
GUESSES = 5
FIRST_LOCK = timedelta(minutes=15)
LONGEST_LOCK = timedelta(days=1)
_APP_DIGITS = 6
# 32 symbols, without those that are mistaken for each other on paper. Sixteen of them make 80 bits.
_SYMBOLS = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"


def _tidy(code: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", code))).upper()


def _step_of(secret: str, code: str) -> int | None:
    """The time step that gives this code: the present one or, for a phone's clock, one to either side."""
    totp = pyotp.TOTP(secret)
    now = totp.timecode(timezone.now())
    return next((step for step in (now + 1, now, now - 1) if strings_equal(code, totp.generate_otp(step))), None)


def _digest(factor: SecondFactor, code: str) -> str:
    """It owes nothing to the secret key, so that a recovery code outlives the loss of that key."""
    return secret_digest(f"{factor.recovery_salt}:{_tidy(code)}")


def _with_new_codes(factor: SecondFactor) -> list[str]:
    codes = [
        "-".join("".join(secrets.choice(_SYMBOLS) for _symbol in range(4)) for _group in range(4))
        for _code in range(RECOVERY_CODES)
    ]
    factor.recovery_salt = secrets.token_hex(16)
    factor.recovery_digests = [_digest(factor, code) for code in codes]
    factor.save()
    return codes


def _wrong_code() -> ValidationError:
    return ValidationError({"code": _("This code is wrong or was used already. Wait for the next one.")})


def enrol(*, user: User, secret: str, code: str) -> list[str]:
    """The recovery codes, which cannot be read again. Tokens that a password alone obtained are revoked."""
    if (step := _step_of(secret, _tidy(code))) is None:
        raise _wrong_code()
    with audit.official_act():
        if SecondFactor.objects.filter(user=user).exists():
            raise ValidationError(_("Two-step verification is already on."))
        factor = SecondFactor(user=user, last_step=step)
        factor.encrypted_key = keys.encrypt(secret)
        codes = _with_new_codes(factor)
        alert(Event.SECOND_FACTOR_ADDED, user, user, tokens_revoked=revoke_all_tokens(user))
    return codes


def verify(*, user: User, code: str) -> SecondFactor:
    """Spends a code from the app or a recovery code. Call it outside any transaction, so that a failure is kept."""
    with audit.official_act():
        if (factor := SecondFactor.objects.filter(user=user).first()) is None:
            raise _wrong_code()
        accepted = not factor.is_locked and _attempt(factor, _tidy(code))
    security_log.note("code_accepted" if accepted else "code_refused", user.pk)
    if factor.locked_until and factor.is_locked:
        until = timezone.localtime(factor.locked_until + timedelta(minutes=1))
        raise ValidationError(
            _("Too many wrong codes. Try again after %(time)s, or ask an administrator."),
            params={"time": f"{until:%d/%m %H:%M}"},
        )
    if not accepted:
        raise _wrong_code()
    return factor


def _attempt(factor: SecondFactor, code: str) -> bool:
    key = keys.decrypt(factor.encrypted_key)
    if key is None and len(code) == _APP_DIGITS:
        # It may well be right, so it is not counted as a guess.
        logger.error("The authenticator of user %s was set up under another secret key.", factor.user_id)
        raise ValidationError(
            _("The server can no longer check your app's codes. Type a recovery code, and tell the administrator.")
        )
    step, digest = _step_of(key, code) if key else None, _digest(factor, code)
    if step is not None and step > factor.last_step:
        factor.last_step, factor.failures = step, 0
    elif digest in factor.recovery_digests:
        factor.recovery_digests.remove(digest)
        factor.failures = 0
        alert(Event.RECOVERY_CODE_USED, factor.user, factor.user, left=len(factor.recovery_digests))
    else:
        factor.failures += 1
        locks, spare = divmod(factor.failures, GUESSES)
        if not spare:
            factor.locked_until = timezone.now() + min(FIRST_LOCK * 2 ** min(locks - 1, 10), LONGEST_LOCK)
            alert(Event.SECOND_FACTOR_LOCKED, factor.user, None, failures=factor.failures)
    factor.save()
    return not factor.failures


def renew_recovery_codes(*, user: User, code: str) -> list[str]:
    factor = verify(user=user, code=code)
    with audit.official_act():
        factor.refresh_from_db()
        alert(Event.RECOVERY_CODES_RENEWED, user, user)
        return _with_new_codes(factor)


def turn_off(*, user: User, code: str) -> None:
    factor = verify(user=user, code=code)
    with audit.official_act():
        factor.delete()
        alert(Event.SECOND_FACTOR_REMOVED, user, user)


def reset(*, by: User, user: User) -> None:
    """For a lost phone, so the account's sessions and tokens end too."""
    require(by, Role.ADMINISTRATOR)
    if by.pk == user.pk:
        raise ValidationError(_("You cannot change your own access. Ask a colleague."))
    _reset(user, by)


def reset_from_console(*, user: User) -> None:
    """For the only administrator: whoever runs commands already holds the database."""
    _reset(user, None)


def _reset(user: User, by: User | None) -> None:
    with audit.official_act():
        if not SecondFactor.objects.filter(user=user).delete()[0]:
            raise ValidationError(_("This account has no two-step verification."))
        alert(Event.SECOND_FACTOR_REMOVED, user, by, tokens_revoked=revoke_all_tokens(user))
