from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from permits.console.screen import Screen
from permits.engine.policies import PRESETS, load_policy
from permits.engine.policies.loading import policy_text
from permits.wording.words import figure_text, status_label


class Command(BaseCommand):
    help = "Validate a policy, and list each figure with its citation and status."
    needs_database = False
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?", default=PRESETS[0], help=f"{', '.join(PRESETS)}, or a TOML file")
        parser.add_argument("--toml", action="store_true", help="print the policy's own text, to start a file from")
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        screen = Screen(self.stdout)
        if options["toml"]:
            self.stdout.write(policy_text(name))
        elif options["json"]:
            screen.json(load_policy(name).as_dict())
        else:
            rows = [
                (figure.key, figure_text(figure.value), status_label(figure.status), figure.citation)
                for figure in load_policy(name).figures()
            ]
            screen.table((_("Key"), _("Value"), _("Status"), _("Citation")), rows)
