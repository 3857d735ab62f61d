"""Every page of the URL table on a 360 px phone, in both languages: axe-core, the keyboard, and no English left over."""

import re

import pytest
from django.urls import reverse

from inventory.services import create_bridge
from jobs.running import run_due
from tests.permits.office import CLEAR, DENIED, REFERRED, SYSTEM
from tests.travessia.access_rules import rule_for
from tests.travessia.test_access import Trial, routes

# The first of these who may read a page opens it.
READERS = ("visitor", "carrier", "engineer", "administrator", "owner_engineer")
# Maps are drawn in software here, at seconds each. The tests of the map, the trip and the office draw them.
WITHOUT_WEBGL = "HTMLCanvasElement.prototype.getContext = () => null"
IS_AT_REST = "!document.querySelector('.htmx-request')"
# What is typed into a file or a terminal stays as it is typed, and is marked as code.
TEXTS = """() => {
  const walker = document.createTreeWalker(document.documentElement, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) {
    if (!walker.currentNode.parentElement.closest("script, code, pre, textarea, [lang=en]")) {
      texts.push(walker.currentNode.data);
    }
  }
  for (const name of ["aria-label", "title", "placeholder", "alt", "data-label", "data-confirm"]) {
    for (const element of document.querySelectorAll(`[${name}]`)) texts.push(element.getAttribute(name));
  }
  return texts;
}"""
OUT_OF_THE_KEYBOARDS_REACH = """() => [...document.querySelectorAll("[hx-get], [hx-post], [data-print], [tabindex]")]
  .filter((element) => {
    const trigger = element.getAttribute("hx-trigger") ?? (element.matches("form, [tabindex]") ? "" : "click");
    return element.tabIndex > 0 || (trigger.includes("click") && element.tabIndex < 0);
  })
  .map((element) => element.outerHTML.slice(0, 120))"""
FIELD_NAME = re.compile(r"\b[a-z]+(?:_[a-z0-9]+)+\b")
ENGLISH = re.compile(
    r"\b(?:the|of|and|with|is|not|on|to|true|false|none|yes|unknown|pass|fail|review|issue|deny|refer|period|single|"
    r"girder|slab|simple|continuous|carries|bridge|road|truck|vehicle|general|closed|open|valid|carrier|engineer)\b",
    re.IGNORECASE,
)


def pages(trial):
    """The reader and the address of each page, and then of the results that an address alone does not give."""
    office = trial.office
    found = []
    for route in routes():
        rule = rule_for(route.name)
        reader = next((name for name in READERS if name in rule.read - rule.hidden_from), None)
        if reader and not route.name.startswith("api-"):
            url = trial.url(route, rule)
            response = trial.call(reader, "get", url)
            if response.status_code == 404:
                print("MISSING", route.name)
            if response.status_code == 200 and not response.streaming and b"<html" in response.content[:200]:
                found.append((reader, url))

    bare = {"code": "SEM-VAOS", "road": "TS-001", "km": 38, "length_m": 30, "design_class": "TB-45"}
    create_bridge(values=bare, author=SYSTEM)
    found.append(("visitor", f"{reverse('trip')}?by=route&route=TS-001:0-40&vehicle=rt-74-25"))
    found.append(("visitor", f"{reverse('study-reach')}?vehicle=rt-74-25&presume_class=TB-45"))
    waiting = office.evaluated(REFERRED)
    consulted = trial.records["consultation"].request
    requests = [office.draft(CLEAR), office.evaluated(DENIED), waiting, consulted, trial.records["network"]]
    found += [("carrier", request.get_absolute_url()) for request in (*requests, trial.permit.request)]
    found.append(("engineer", reverse("review-detail", args=[waiting.pk])))
    run_due()
    return sorted(dict.fromkeys(found), key=lambda page: READERS.index(page[0]))


def left_in_english(page):
    texts = (" ".join(text.split()) for text in page.evaluate(TEXTS))
    return sorted({text[:160] for text in texts if FIELD_NAME.search(text) or ENGLISH.search(text)})


def test_every_page_is_usable_by_all_in_both_languages(office, open_page, assert_accessible, console_errors):
    import time
    t=time.time()
    faults = []
    addresses = pages(Trial(office))
    print("listed", len(addresses), time.time()-t)
    for language in ("pt-br", "en"):
        tabs = {}
        for reader, url in addresses:
            if reader not in tabs:
                user = getattr(office, reader, None)
                if user:
                    user.language = language
                    user.save()
                tabs[reader] = open_page(reverse("healthz"), user=user, language=language, phone=True)
                tabs[reader].add_init_script(WITHOUT_WEBGL)
            page = tabs[reader]
            t=time.time()
            page.goto(url)
            page.wait_for_function(f"() => {IS_AT_REST}")
            assert page.locator("html").get_attribute("lang") == language, url
            if language == "pt-br":
                page.screenshot(path="/tmp/scratch-words/shots/"+re.sub(r"\W+","_",url)[:60]+".png", full_page=True)
            page.evaluate("document.querySelectorAll('main details').forEach((fold) => (fold.open = true))")
            t1=time.time()
            try:
                # Colours are the same in both languages, and their rule is the slowest.
                assert_accessible(page, without=["color-contrast"] if language == "en" else [])
            except AssertionError as error:
                faults.append(f"{language} {str(error)[:500]}")
            faults += [f"{url}: {markup}" for markup in page.evaluate(OUT_OF_THE_KEYBOARDS_REACH)]
            if language == "pt-br":
                faults += [f"{url}: {text}" for text in left_in_english(page)]
            print(language, url[:60], round(t1-t,1), round(time.time()-t1,1))
    print("\n".join(faults))
    assert not faults
