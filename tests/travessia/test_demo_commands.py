import subprocess
import sys

from travessia.demo.commands import command_line


def test_a_printed_command_runs_in_a_shell_that_has_not_activated_the_environment(tmp_path, monkeypatch, settings):
    script = tmp_path / "my env" / "travessia"
    script.parent.mkdir()
    script.write_text('#!/bin/sh\necho "$TRAVESSIA_HOME|$1"\n')
    script.chmod(0o755)
    settings.TRAVESSIA_HOME = tmp_path / "my data"
    monkeypatch.setenv("TRAVESSIA_HOME", "my data")
    monkeypatch.setattr(sys, "executable", str(script.with_name("python")))
    printed = subprocess.check_output(command_line("EX-1:0-1;EX-2:0-1"), shell=True, env={"PATH": "/bin"}, text=True)
    assert printed == f"{tmp_path}/my data|EX-1:0-1;EX-2:0-1\n"
