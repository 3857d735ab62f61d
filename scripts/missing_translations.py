"""List the texts that lack a Portuguese translation, as entries ready to paste into locale/pt_BR/TOPIC.po.

Usage: python scripts/missing_translations.py [PATH ...]     (default: the whole product)
"""

import ast
import io
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from babel.messages import Message, pofile
from babel.messages.extract import extract
from django.conf import settings
from django.utils.translation import templatize

ROOT = Path(__file__).resolve().parents[1]
PRODUCT = ("accounts", "analysis", "inventory", "permits", "travessia", "templates", "static/js")
PLACEHOLDER = re.compile(r"%\(\w+\)[-#0 +.\d]*[a-z]|(?<!%)%[sd]|\{[\w.]*(?:![rs])?(?::[^{}]*)?\}")
_JAVASCRIPT = {"parse_template_string": True}
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_TEMPLATE_CALL = re.compile(rf"(?:n?p?gettext|_)\({_STRING}(?:, {_STRING})*(?:, count)?\)")


class Text(NamedTuple):
    singular: str
    plural: str | None = None
    context: str | None = None


def _called_texts(source: str) -> Iterator[Text]:
    """Literal arguments of the gettext family, and of `InputError` and its subclasses."""
    tree = ast.parse(source)
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        name = name.removesuffix("_lazy").removesuffix("_noop")
        texts = [a.value if isinstance(a, ast.Constant) and isinstance(a.value, str) else None for a in call.args]
        context = texts.pop(0) if name in {"pgettext", "npgettext"} and texts else None
        if not texts or not texts[0]:
            continue
        if name in {"_", "N_", "gettext", "pgettext"} or name in _input_errors():
            yield Text(texts[0], None, context)
        elif name in {"ngettext", "npgettext"}:
            yield Text(texts[0], texts[1], context)


@cache
def _input_errors() -> set[str]:
    sources = "\n".join(file.read_text(encoding="utf-8") for file in _files(ROOT / folder for folder in PRODUCT))
    names = {"InputError"}
    classes = re.findall(r"^class (\w+)\((\w+)", sources, re.MULTILINE)
    while found := {name for name, parent in classes if parent in names} - names:
        names |= found
    return names


def texts_in(file: Path) -> list[Text]:
    source = file.read_text(encoding="utf-8")
    if file.suffix == ".js":
        found = extract("javascript", io.BytesIO(source.encode()), {"gettext": None}, options=_JAVASCRIPT)
        return [Text(text if isinstance(text, str) else text[0]) for _, text, _, _ in found]
    if file.suffix == ".py":
        return list(_called_texts(source))
    # Django blanks all but a template's gettext calls. What it leaves is not valid Python, but the calls are.
    calls = _TEMPLATE_CALL.findall(templatize(source))
    return list(_called_texts("\n".join(calls)))


def _files(paths: Iterable[Path]) -> list[Path]:
    found = (file for path in paths for file in ([path] if path.is_file() else sorted(path.rglob("*"))))
    return [f for f in found if f.suffix in {".py", ".html", ".txt", ".svg", ".js"} and "migrations" not in f.parts]


def translations() -> Iterator[tuple[Path, Message]]:
    for file in sorted((ROOT / "locale" / "pt_BR").glob("*.po")):
        with file.open("rb") as stream:
            yield from ((file, message) for message in pofile.read_po(stream, abort_invalid=True) if message.id)


def _forms(value: str | Sequence[str] | None) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(value or ("",))


def _text_of(message: Message) -> Text:
    singular, plural = (*_forms(message.id), None)[:2]
    return Text(str(singular), plural, message.context)


def missing(paths: Iterable[Path]) -> dict[Path, list[Text]]:
    known = {_text_of(message) for _, message in translations() if all(_forms(message.string)) and not message.fuzzy}
    by_file = {file: [text for text in dict.fromkeys(texts_in(file)) if text not in known] for file in _files(paths)}
    return {file: texts for file, texts in by_file.items() if texts}


def faults() -> list[str]:
    """Translations whose placeholders differ from the original's, and texts translated in two ways."""
    found = []
    first: dict[Text, tuple[Path, tuple[str, ...]]] = {}
    for file, message in translations():
        text, forms = _text_of(message), _forms(message.string)
        for original, translated in zip(_forms(message.id), forms, strict=False):
            if set(PLACEHOLDER.findall(original)) != set(PLACEHOLDER.findall(translated)):
                found.append(f"{file.name}: the placeholders of {original!r} differ in {translated!r}")
        other, other_forms = first.setdefault(text, (file, forms))
        if other_forms != forms:
            found.append(f"{text.singular!r} is {other_forms[0]!r} in {other.name} and {forms[0]!r} in {file.name}")
    return found


def unused() -> list[str]:
    """Translations of texts that the product does not have. Any Python string counts: some are translated later."""
    files = _files(ROOT / folder for folder in PRODUCT)
    called = {text for file in files for text in texts_in(file)}
    trees = (ast.parse(file.read_text(encoding="utf-8")) for file in files if file.suffix == ".py")
    constants = {node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    return [
        f"{file.name}: nothing uses {text.singular!r}"
        for file, message in translations()
        if (text := _text_of(message)) not in called and text.singular not in constants
    ]


def _entry(text: Text) -> str:
    lines = [f"msgctxt {pofile.escape(text.context)}"] if text.context else []
    lines.append(f"msgid {pofile.escape(text.singular)}")
    if text.plural:
        return "\n".join([*lines, f"msgid_plural {pofile.escape(text.plural)}", 'msgstr[0] ""', 'msgstr[1] ""'])
    return "\n".join([*lines, 'msgstr ""'])


def main() -> int:
    settings.configure()
    absent = missing([Path(name).resolve() for name in sys.argv[1:]] or [ROOT / folder for folder in PRODUCT])
    printed: set[Text] = set()
    for file, texts in absent.items():
        if fresh := [text for text in texts if text not in printed]:
            print(f"# {file.relative_to(ROOT)}", "\n\n".join(map(_entry, fresh)), sep="\n", end="\n\n")
        printed.update(texts)
    wrong = faults() + unused()
    for fault in wrong:
        print(fault, file=sys.stderr)
    return int(bool(absent or wrong))


if __name__ == "__main__":
    sys.exit(main())
