from functools import partial

import pytest
from django.utils import translation

from scripts import missing_translations as audit
from scripts.missing_translations import Text


@pytest.mark.parametrize("folder", audit.PRODUCT)
def test_every_text_has_a_portuguese_translation(folder):
    absent = audit.missing([audit.ROOT / folder])
    assert not absent, "List them with: python scripts/missing_translations.py"


def test_translations_keep_their_placeholders_and_agree():
    assert audit.faults() == []


def test_no_translation_is_left_of_a_text_that_has_gone():
    assert audit.unused() == []


def test_django_serves_each_translation():
    with translation.override("pt-br"):
        for _, message in audit.translations():
            if message.pluralizable:
                plural = partial(translation.npgettext, message.context) if message.context else translation.ngettext
                served = tuple(plural(*message.id, count) for count in (1, 3))
            else:
                served = (
                    translation.pgettext(message.context, message.id)
                    if message.context
                    else translation.gettext(message.id)
                )
            assert served == message.string


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("a.py", '_("One" " text"); other("Not this")', [Text("One text")]),
        ("a.py", 'raise UnstableModelError("Hinge {x}.", x=1)', [Text("Hinge {x}.")]),
        ("a.py", 'npgettext_lazy("road", "a lane", "lanes", 2)', [Text("a lane", "lanes", "road")]),
        ("a.js", 'const a = `${gettext("Close")}`; gettext("At {km}", { km });', [Text("Close"), Text("At {km}")]),
        (
            "a.html",
            """{% translate "It's" context "c" %}{% tag _("Map") %}{% blocktranslate count n=n trimmed %}
            {{ n }} span{% plural %}{{ n }} spans{% endblocktranslate %}""",
            [Text("It's", None, "c"), Text("Map"), Text("%(n)s span", "%(n)s spans")],
        ),
    ],
)
def test_texts_are_found_in_each_kind_of_file(tmp_path, name, source, expected):
    (tmp_path / name).write_text(source)
    assert audit.texts_in(tmp_path / name) == expected


def test_faulty_translations_are_named(tmp_path, monkeypatch):
    folder = tmp_path / "locale" / "pt_BR"
    folder.mkdir(parents=True)
    (folder / "a.po").write_text('msgid "At {km}"\nmsgstr "No {quilometro}"\n\nmsgid "Span"\nmsgstr "Tramo"\n')
    (folder / "b.po").write_text('msgid "Span"\nmsgstr "Trecho"\n')
    monkeypatch.setattr(audit, "ROOT", tmp_path)
    assert audit.faults() == [
        "a.po: the placeholders of 'At {km}' differ in 'No {quilometro}'",
        "'Span' is 'Tramo' in a.po and 'Trecho' in b.po",
    ]


def test_unused_translations_are_named(tmp_path, monkeypatch):
    folder = tmp_path / "locale" / "pt_BR"
    folder.mkdir(parents=True)
    (folder / "a.po").write_text('msgid "Span"\nmsgstr "Tramo"\n\nmsgid "Pier"\nmsgstr "Pilar"\n')
    (tmp_path / "analysis").mkdir()
    (tmp_path / "analysis" / "a.py").write_text('LABELS = {"span": "Span"}')
    monkeypatch.setattr(audit, "ROOT", tmp_path)
    monkeypatch.setattr(audit, "_input_errors", lambda: {"InputError"})  # its cache must not learn from this folder
    assert audit.unused() == ["a.po: nothing uses 'Pier'"]
