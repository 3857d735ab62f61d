"""Authenticators' keys, encrypted under the installation's secret key, which the database does not hold."""

import base64

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac


def _cipher(secret_key: str | None) -> Fernet:
    derived = salted_hmac("authenticator keys", "", secret_key, algorithm="sha256")
    return Fernet(base64.urlsafe_b64encode(derived.digest()))


def encrypt(key: str) -> str:
    return _cipher(None).encrypt(key.encode()).decode()


def decrypt(stored: str, secret_key: str | None = None) -> str | None:
    """None if it was encrypted under another secret key."""
    try:
        return _cipher(secret_key).decrypt(stored.encode()).decode()
    except InvalidToken:
        return None
