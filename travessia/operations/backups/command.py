"""What `restore` and `move-to-postgis` share: the proof that the records arrived as they were."""

from argparse import ArgumentParser

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from accounts.second_factor import rekeying


class ProvingCommand(BaseCommand):
    needs_database = False
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--no-replay", action="store_true", help="check the hash chain, but replay no decision")

    def prove(self, *, no_replay: bool) -> None:
        """After the commit: records that were already faulty must still be recoverable."""
        if warning := rekeying.warning():
            self.stderr.write(warning)
        try:
            call_command("verify_audit", stdout=self.stdout)
            if not no_replay:
                # A later engine may decide otherwise. That is reported, and is no fault of the records.
                call_command("replay", "--all", "--report-only", stdout=self.stdout)
        except CommandError as error:
            raise CommandError(f"The data is in place, but does not pass its checks. {error}") from None
