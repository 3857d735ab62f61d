"""Commands for the reader to copy. They work as printed, whether or not the environment is activated."""

import os
import shlex
import shutil
import sys
from pathlib import Path

from django.conf import settings


def command_line(*arguments: str) -> str:
    home = f"TRAVESSIA_HOME={shlex.quote(str(settings.TRAVESSIA_HOME))} " if os.environ.get("TRAVESSIA_HOME") else ""
    return f"{home}{_program()} {shlex.join(arguments)}"


def _program() -> str:
    script, found = Path(sys.executable).with_name("travessia"), shutil.which("travessia")
    if not script.exists():
        return "travessia" if found else f"{shlex.quote(sys.executable)} -m travessia"
    # Another terminal will not have activated this one's environment.
    everywhere = found and script.samefile(found) and "VIRTUAL_ENV" not in os.environ
    return "travessia" if everywhere else shlex.quote(str(script))
