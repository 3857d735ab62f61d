"""The `travessia` command: every management command, with hyphens, a ready database and plain errors."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

BAD_INPUT = 2
# These manage the schema themselves or never touch it. Our own commands say so with `needs_database = False`.
_WITHOUT_DATABASE = {"migrate", "makemigrations", "showmigrations", "sqlmigrate", "collectstatic", "spectacular"}


def main(argv: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "travessia.settings")
    # Nearly all that the imports make lasts as long as the process. Looking for garbage in it, as it is made and again
    # on the way out, would take a quarter of a short command's time.
    gc.disable()
    atexit.register(gc.freeze)

    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line, get_commands
    from django.db import OperationalError
    from django.utils import translation

    try:
        django.setup()
    except OSError as error:
        _refuse(f"The data folder (TRAVESSIA_HOME) cannot be used: {error}")
    except ImproperlyConfigured as error:
        _refuse(str(error))
    finally:
        gc.freeze()
        gc.enable()
    from analysis import InputError
    from inventory.errors import explain
    from travessia.overview import overview

    translation.activate(os.environ.get("TRAVESSIA_LANGUAGE", "en"))
    if len(arguments) == 2 and arguments[0] == "help" and not arguments[1].startswith("-"):
        arguments = [arguments[1], "--help"]
    if arguments and not arguments[0].startswith("-"):
        arguments[0] = arguments[0].replace("-", "_")
        if arguments[0] not in {*get_commands(), "help", "version"}:
            _refuse(f"Unknown command {arguments[0].replace('_', '-')!r}. `travessia help` lists them.")
    try:
        if arguments in ([], ["help"], ["--help"], ["-h"]):
            print(overview())
            return
        if arguments in (["version"], ["--version"]):
            from permits.engine import engine_version

            # Django would answer with its own.
            print(engine_version())
            return
        if _needs_database(arguments):
            _prepare_database()
        execute_from_command_line(["travessia", *arguments])
    except InputError as error:
        _refuse(explain(error))
    except OperationalError as error:
        sys.exit(f"travessia: the database cannot be used: {error}")
    except BrokenPipeError:
        # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _refuse(cause: str) -> None:
    print(f"travessia: {cause}", file=sys.stderr)
    sys.exit(BAD_INPUT)


def _needs_database(arguments: list[str]) -> bool:
    from django.core.management import get_commands, load_command_class

    name = arguments[0] if arguments else ""
    if name not in get_commands() or name in _WITHOUT_DATABASE or {"-h", "--help"} & set(arguments):
        return False
    return getattr(load_command_class(get_commands()[name], name), "needs_database", True)


def _prepare_database() -> None:
    """Set up an empty database, and upgrade SQLite. A database server is upgraded only when its operator asks."""
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor
    from filelock import FileLock

    from analysis import InputError
    from travessia.operations.backups.freezing import refuse_if_moved

    refuse_if_moved(connection)
    # Two first commands at once must not both create the tables.
    with FileLock(settings.TRAVESSIA_HOME / "migrate.lock"):
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
        if connection.vendor != "sqlite" and executor.loader.applied_migrations:
            raise InputError("The database needs an upgrade. Back it up, then run `travessia migrate`.")
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
