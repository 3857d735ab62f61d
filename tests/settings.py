"""The product's settings, with data kept in a scratch folder."""

import atexit
import os
import shutil
import tempfile

os.environ["TRAVESSIA_HOME"] = tempfile.mkdtemp(prefix="travessia-test-")
atexit.register(shutil.rmtree, os.environ["TRAVESSIA_HOME"], ignore_errors=True)

from travessia.settings import *  # noqa: F403
from travessia.settings import DATABASES, TRAVESSIA_HOME

LANGUAGE_CODE = "en"
# Most tests run their jobs themselves, with no worker.
HEALTH_NOTICES = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, as in use: threads and worker processes cannot share a database in memory.
    DATABASES["default"]["TEST"] = {"NAME": str(TRAVESSIA_HOME / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += ";PRAGMA synchronous=OFF"
