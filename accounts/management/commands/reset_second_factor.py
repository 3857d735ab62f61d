from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from accounts.authentication import account_name
from accounts.models import User
from accounts.second_factor.services import reset_from_console


class Command(BaseCommand):
    help = "Remove an account's two-step verification, and end its sessions and API tokens."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("account", help="its e-mail or user name")

    def handle(self, *args: Any, account: str, **options: Any) -> None:
        name = account_name(None, {"username": account}) if account.isprintable() else ""
        if (user := User.objects.filter(username=name).first()) is None:
            raise CommandError(f"No account is named {account[:150]!r}.", returncode=2)
        try:
            reset_from_console(user=user)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages), returncode=2) from None
        self.stdout.write(f"Two-step verification was removed from {user.username}.")
