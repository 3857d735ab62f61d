import pytest
from django.utils import translation

from travessia.cli import main


@pytest.fixture(autouse=True)
def _own_language():
    with translation.override("en"):
        yield


@pytest.mark.parametrize("arguments", [[], ["help"], ["--help"]])
def test_the_product_s_commands_come_first_as_they_are_typed(arguments, capsys):
    main(arguments)
    ours, others = capsys.readouterr().out.split("From Django")
    assert "  move-to-postgis " in ours and "migrate" in others and "import_roads" not in ours + others
    assert [line for line in ours.splitlines() if line.endswith(" ")] == [], "a command has no help"


def test_help_takes_a_command_as_it_is_typed(capsys):
    with pytest.raises(SystemExit) as ended:
        main(["help", "import-bridges"])
    assert ended.value.code == 0 and "--surveyed" in capsys.readouterr().out
