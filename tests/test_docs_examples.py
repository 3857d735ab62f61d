"""The manual's commands parse and run, and the labels and files that it names exist."""

import re
import shlex
from io import StringIO

import pytest
from django.core.management import call_command, get_commands, load_command_class

from tests.test_docs import PAGES, ROOT

GUIDES = ("carriers", "staff", "owners", "inspectors", "operations", "pt/transportadores", "pt/equipe")
# These start servers, or replace or copy a whole installation.
NOT_RUN = {"serve", "worker", "demo", "migrate", "shell", "backup", "restore", "move_to_postgis"}
# What only the reader has: real roads and files, and an office's own records.
READERS_OWN = re.compile(r"SP-\d|Birigui|Votuporanga|(draft|our-agency)\.toml|secret-key|^replay (?!--all)")
READERS_COMMANDS = ("import_", "reset_second_factor")
# A calibration takes minutes. Its own tests run it on less.
SLOW = re.compile(r"--calibrate")


def examples():
    """Each command line of the manual, in a block or in a sentence, without `travessia` and what the shell takes."""
    lines = []
    for page in PAGES:
        text = page.read_text("utf-8")
        for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL):
            lines += re.findall(r"(?m)(?:^|/bin/|exec web |^[A-Z_]+=\S+ )travessia ([^#>\n]+)", block)
            lines += re.findall(r"(?m)^ +/\S+/travessia ([^#>\n]+)", block)
        # A bare name in a sentence is a mention, and capitals stand for the reader's own value.
        lines += [line for line in re.findall(r"`travessia ([a-z-]+ [^`]+)`", text) if not re.search("[A-Z]{4}", line)]
    return list(dict.fromkeys(line.strip() for line in lines))


def split(line):
    name, *arguments = shlex.split(line)
    return name.replace("-", "_"), arguments


def runs_on_the_demo(line):
    name, _ = split(line)
    return not (name in NOT_RUN or name.startswith(READERS_COMMANDS) or READERS_OWN.search(line) or SLOW.search(line))


def test_every_command_named_exists():
    named = {name for page in PAGES for name in re.findall(r"`travessia ([a-z][a-z-]*)", page.read_text("utf-8"))}
    assert {name.replace("-", "_") for name in named} - {*get_commands(), "help"} == set()


@pytest.mark.parametrize("line", examples())
def test_every_example_parses(line):
    name, arguments = split(line)
    parser = load_command_class(get_commands()[name], name).create_parser("travessia", name)
    assert parser.parse_known_args(arguments)[1] == []


def test_the_examples_run_on_the_demo(region, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [line for line in examples() if runs_on_the_demo(line) and "--deploy" not in line]
    assert len(lines) >= 12
    for line in lines:
        name, arguments = split(line)
        arguments = [str(ROOT / word) if word.startswith("fixtures/") else word for word in arguments]
        call_command(name, *arguments, stdout=(printed := StringIO()), stderr=printed)
        assert printed.getvalue().strip() or (tmp_path / arguments[-1]).exists(), line
    assert {"checked.kml", "advice.csv", "bridges.gpkg"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.parametrize("guide", GUIDES)
def test_a_guide_s_labels_are_the_pages_own(guide):
    keyword = "msgstr" if guide.startswith("pt/") else "msgid"
    catalogue = "".join(path.read_text("utf-8") for path in (ROOT / "locale" / "pt_BR").glob("*.po"))
    shown = set(re.findall(rf'(?m)^{keyword} "(.*)"$', catalogue))
    bold = re.findall(r"\*\*(.+?)\*\*", (ROOT / "docs" / f"{guide}.md").read_text("utf-8"))
    labels = {label for path in bold for label in path.split(" › ")}
    assert labels and labels - shown == set()


def test_the_layout_names_every_folder_of_permits_and_no_file_that_is_gone():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    layout = page.split("```")[1]
    listed = set(re.findall(r"(\w+)/", layout.partition("permits/")[2].partition("inventory/")[0]))
    folders = {path.parent.name for path in (ROOT / "permits").glob("*/__init__.py")}
    assert listed == folders - {"management", "migrations", "templatetags"}
    paths = re.findall(r"`(\w+/[\w/.]*)`", page)
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / "templates" / path).exists()] == []
