from typing import Any

from django.core.management.base import BaseCommand, CommandError

from accounts.models import AuditEntry
from permits.office.selectors.integrity import faults


class Command(BaseCommand):
    help = "Check the audit trail's hash chain, and the decisions, evaluations, policies and permits that it seals."

    def add_arguments(self, parser: Any) -> None:
        parser.add_argument("--head", metavar="DIGEST", help="a head printed earlier, which must still be in the chain")

    def handle(self, *args: Any, head: str | None, **options: Any) -> None:
        found = list(faults())
        if head and not AuditEntry.objects.filter(digest=head.strip().lower()).exists():
            found.append("The head that was given is not in the chain: it has been cut or rewritten.")
        for fault in found:
            self.stdout.write(fault)
        if found:
            raise CommandError(f"The records have been tampered with. Faults: {len(found)}.")
        last = AuditEntry.objects.first()
        self.stdout.write(f"Intact. Entries: {last.pk}. Head: {last.digest}" if last else "The audit trail is empty.")
