from typing import Any

from django.contrib.auth.password_validation import MinimumLengthValidator
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


class LengthValidator(MinimumLengthValidator):
    """Repeating a short password does not make a long one, and the list of common passwords has few such."""

    def validate(self, password: str, user: Any = None) -> None:
        super().validate(password, user)
        text = password.casefold()
        if any(text[period:] == text[:-period] for period in range(1, min(self.min_length, len(text) // 2 + 1))):
            raise ValidationError(_("This password only repeats a short one."), "password_repeats")
