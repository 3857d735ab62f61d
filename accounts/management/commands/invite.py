from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from accounts.forms import InviteForm
from accounts.invitations import invite_from_console
from accounts.models import OWNER_ROLES, Role


class Command(BaseCommand):
    help = "Invite a member of the agency's staff, such as the first administrator, and print the link."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        roles = [role for role in Role.values if role not in (Role.CARRIER, *OWNER_ROLES)]
        parser.add_argument("--role", choices=roles, default=Role.ADMINISTRATOR.value)

    def handle(self, *args: Any, email: str, role: str, **options: Any) -> None:
        try:
            link = invite_from_console(email=InviteForm.base_fields["email"].clean(email), role=role)[1]
        except ValidationError as error:
            raise CommandError(" ".join(error.messages), returncode=2) from None
        self.stdout.write(link)
