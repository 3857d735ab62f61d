import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


def test_every_page_is_linked_from_another():
    targets = {(page.parent / to).resolve() for page in PAGES for to in re.findall(r"\]\(([^)#\s]+)", page.read_text())}
    assert [page.name for page in PAGES if page not in targets and page.name != "README.md"] == []


def test_the_library_example_runs():
    result = doctest.testfile(str(ROOT / "docs" / "theory.md"), module_relative=False)
    assert (result.failed, result.attempted > 0) == (0, True)


def test_the_example_of_a_decision_runs(region):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "decision.md").read_text("utf-8"), re.DOTALL)
    names = {}
    exec(example, names)
    # That stretch holds Carrapato, of class 36, which Santos finds too weak for a rodotrem.
    (verdict,) = names["verdicts"]
    assert verdict in ("review", "fail")
