"""After the installation's secret key has changed: whose authenticator no longer works, and the way back."""

from accounts import audit
from accounts.models import SecondFactor
from accounts.second_factor import keys

_NAMED = 20


def _unreadable() -> list[SecondFactor]:
    factors = SecondFactor.objects.select_related("user").order_by("user__username")
    return [factor for factor in factors if keys.decrypt(factor.encrypted_key) is None]


def warning() -> str:
    """For the operator. Empty if every active account's key can be read."""
    if not (names := [factor.user.username for factor in _unreadable() if factor.user.is_active]):
        return ""
    listed = ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if names[_NAMED:] else "")
    return (
        f"The authenticator apps of these accounts were set up under another secret key, and do not work: {listed}. "
        "Put that key back, or give it to `travessia reencrypt-keys`. Their recovery codes still work."
    )


def reencrypt(*, old_secret_key: str) -> int:
    """How many keys the old secret key opened. Each is now under the present one."""
    count = 0
    with audit.official_act():
        for factor in _unreadable():
            if key := keys.decrypt(factor.encrypted_key, old_secret_key):
                count += SecondFactor.objects.filter(pk=factor.pk).update(encrypted_key=keys.encrypt(key))
    return count
