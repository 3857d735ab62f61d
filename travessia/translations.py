"""Compile `locale/<language>/*.po` on first use, so that neither a build step nor gettext is needed."""

import hashlib
import os
from pathlib import Path


def compiled_locale(source: Path, cache: Path) -> Path:
    """A folder for `LOCALE_PATHS` that holds each language's catalogues merged into one."""
    files = sorted(source.glob("*/*.po"))
    folder = cache / hashlib.sha256(b"".join(file.read_bytes() for file in (Path(__file__), *files))).hexdigest()[:16]
    for language in {file.parent for file in files}:
        target = folder / language.name / "LC_MESSAGES" / "django.mo"
        if not target.exists():
            _compile(language, target)
    return folder


def _compile(language: Path, target: Path) -> None:
    from babel.messages import Catalog, mofile, pofile

    merged = Catalog(locale=language.name, fuzzy=False)
    # Babel would add a third plural form, for millions, which the catalogues do not have.
    merged.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n > 1);")]
    for file in sorted(language.glob("*.po")):
        with file.open("rb") as stream:
            for message in pofile.read_po(stream):
                if message.id and message.string:
                    merged[message.id] = message
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_suffix(f".{os.getpid()}")
    with draft.open("wb") as stream:
        mofile.write_mo(stream, merged)
    draft.replace(target)
