import pytest


@pytest.fixture
def home(transactional_db, settings, tmp_path):
    """An empty installation, with a data folder of its own."""
    settings.TRAVESSIA_HOME = tmp_path / "home"
    settings.MEDIA_ROOT = settings.TRAVESSIA_HOME / "files"
    settings.MEDIA_ROOT.mkdir(parents=True)
    (settings.TRAVESSIA_HOME / "secret-key").write_text(settings.SECRET_KEY)
    return settings.TRAVESSIA_HOME
