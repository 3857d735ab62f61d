from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from accounts.second_factor import rekeying


class Command(BaseCommand):
    help = "After a change of the secret key, make the accounts' authenticator apps work under the new one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="holds the old secret key")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            old = Path(file).expanduser().read_text(encoding="utf-8-sig").strip()
        except (OSError, UnicodeError) as error:
            raise CommandError(f"The old secret key cannot be read: {error}", returncode=2) from None
        moved = rekeying.reencrypt(old_secret_key=old)
        self.stdout.write(f"Authenticators' keys moved to the present secret key: {moved}.")
        if left := rekeying.warning():
            raise CommandError(left)
