"""What `travessia help` prints: the product's commands by purpose, and then Django's by name."""

import textwrap

from django.core.management import get_commands, load_command_class

_HEADINGS = {
    "travessia": "Running it",
    "inventory": "The cadastre",
    "permits": "Checks, studies and decisions",
    "accounts": "Accounts",
}
_WIDTH, _COLUMN = 100, 24


def overview() -> str:
    commands = sorted(get_commands().items())
    lines = ["usage: travessia COMMAND [options]. `travessia COMMAND --help` gives the options."]
    for app, heading in _HEADINGS.items():
        lines += ["", f"{heading}:"]
        for name in (name for name, owner in commands if owner == app):
            first = f"  {name.replace('_', '-')} ".ljust(_COLUMN)
            purpose = load_command_class(app, name).create_parser("travessia", name).description or ""
            lines += textwrap.wrap(purpose, _WIDTH, initial_indent=first, subsequent_indent=" " * _COLUMN) or [first]
    others = ", ".join(name for name, owner in commands if owner not in _HEADINGS)
    lines += ["", "From Django and its libraries:"]
    return "\n".join([*lines, *textwrap.wrap(others, _WIDTH, initial_indent="  ", subsequent_indent="  ")])
