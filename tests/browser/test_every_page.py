"""Every page of the URL table on a 360 px phone, in both languages: axe-core, the keyboard, and no English left."""

import html
import re
from datetime import date

from django.urls import resolve, reverse

from inventory.models import Inspection
from inventory.services import create_bridge, save_restriction
from jobs.running import run_due
from tests.permits.office import CLEAR, DENIED, REFERRED, SYSTEM, bridge
from tests.travessia.access_rules import rule_for
from tests.travessia.test_access import Trial, routes

# The first of these who may read a page opens it.
READERS = ("visitor", "carrier", "engineer", "administrator", "owner_engineer")
# These need a record or a secret link that this office lacks. Any other route that finds no record fails the test.
NOT_REACHED = {"email-confirm", "invitation-accept", "attachment-file", "rating-edit", "capacity-sheet"}
NOT_REACHED |= {"import-detail", "import-progress", "import-rejected"}
# Each page takes the place of the last in one tab, with its styles, `site.js` and htmx. Loading every page afresh, and
# axe-core with it, takes several times as long. Pages with scripts of their own, such as maps, have their own tests.
SHOW = """async ([url, language]) => {
  const headers = { "Accept-Language": language };
  const next = new DOMParser().parseFromString(await (await fetch(url, { headers })).text(), "text/html");
  const sheetsOf = (page) => [...page.querySelectorAll("link[rel=stylesheet]")];
  const isIn = (page) => (sheet) => sheetsOf(page).some((other) => other.outerHTML === sheet.outerHTML);
  const added = sheetsOf(next).filter((sheet) => !isIn(document)(sheet)).map((sheet) => document.importNode(sheet));
  sheetsOf(document).filter((sheet) => !isIn(next)(sheet)).forEach((sheet) => sheet.remove());
  await Promise.all(added.map((sheet) => new Promise((done) => (document.head.append(sheet), (sheet.onload = done)))));

  document.documentElement.lang = next.documentElement.lang;
  document.title = next.title;
  const own = JSON.parse(next.body.getAttribute("hx-headers"));
  document.body.setAttribute("hx-headers", JSON.stringify({ ...own, ...headers }));
  next.querySelectorAll("[hx-trigger*=every]").forEach((poller) => poller.setAttribute("hx-trigger", "never"));
  next.querySelectorAll("[hx-trigger*=intersect]").forEach((lazy) => lazy.setAttribute("hx-trigger", "load"));
  document.body.replaceChildren(...next.body.childNodes);
  htmx.process(document.body);
  while (document.querySelector(".htmx-request")) await new Promise((done) => setTimeout(done, 20));
  document.querySelectorAll("main details").forEach((fold) => (fold.open = true));
  htmx.trigger(document.body, "htmx:load");
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
}"""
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
    r"girder|slab|simple|continuous|carries|bridge|road|vehicle|general|closed|open|valid|brazil)\b",
    re.IGNORECASE,
)
# The names of the test office's own bridges and accounts.
OWN_WORDS = re.compile(r"UNKNOWN|\S*owner_\S*")


def reader_of(route_name):
    rule = rule_for(route_name)
    return next((name for name in READERS if name in rule.read - rule.hidden_from), None)


def pages_of_the_url_table(trial):
    """The reader and the address of one page for each route. Where an id is wrong, a link on another page gives it."""
    found = []
    missing = set()
    links = {}

    def visit(name, url):
        response = trial.call(reader_of(name), "get", url)
        if response.status_code == 404:
            missing.add(name)
        elif response.status_code == 200 and not response.streaming and b"<html" in response.content[:200]:
            found.append((reader_of(name), url))
            note_links(response)

    def note_links(response):
        for link in re.findall(r'<a [^>]*href="(/[^"?#]*)"', response.text):
            links.setdefault(resolve(link).url_name, html.unescape(link))

    for route in routes():
        if reader_of(route.name) and not route.name.startswith("api-"):
            visit(route.name, trial.url(route, rule_for(route.name)))
    with_links = [reverse(name) for name in ("owner-list", "restriction-list", "change-list")]
    for url in (*with_links, reverse("bridge-detail", args=[bridge("GOOD").pk])):
        note_links(trial.call("engineer", "get", url))
    for name in sorted(missing & links.keys()):
        missing.remove(name)
        visit(name, links[name])
    return found, missing


def pages_of_results(trial):
    """Those that an address alone does not give: a trip, reach, and a request in each state."""
    office = trial.office
    bare = {"code": "SEM-VAOS", "road": "TS-001", "km": 38, "length_m": 30, "design_class": "TB-45"}
    create_bridge(values=bare, author=SYSTEM)
    waiting = office.evaluated(REFERRED)
    consulted = trial.records["consultation"].request
    requests = (office.draft(CLEAR), office.evaluated(DENIED), waiting, consulted, trial.records["network"])
    return [
        ("visitor", f"{reverse('trip')}?by=route&route=TS-001:0-40&vehicle=rt-74-25"),
        ("visitor", f"{reverse('study-reach')}?vehicle=rt-74-25&presume_class=TB-45"),
        *(("carrier", request.get_absolute_url()) for request in requests),
        ("engineer", reverse("review-detail", args=[waiting.pk])),
    ]


def left_in_english(page):
    texts = (OWN_WORDS.sub("", " ".join(text.split())) for text in page.evaluate(TEXTS))
    return sorted({text[:160] for text in texts if FIELD_NAME.search(text) or ENGLISH.search(text)})


def test_every_page_is_usable_by_all_in_both_languages(office, open_page, assert_accessible):
    trial = Trial(office)
    Inspection.objects.create(bridge=bridge("GOOD"), inspected_on=date(2020, 1, 1), grade=4)
    save_restriction(values={"bridge": bridge("GOOD"), "max_height_m": 6, "reason": "Obras"}, author=SYSTEM)
    addresses, missing = pages_of_the_url_table(trial)
    addresses += pages_of_results(trial)
    run_due()

    faults = [f"{name} finds no record" for name in sorted(missing - NOT_REACHED)]
    tabs = {}
    for reader, url in addresses:
        if reader not in tabs:
            user = getattr(office, reader, None)
            tabs[reader] = open_page(reverse("verify-form"), user=user, phone=True)
        page = tabs[reader]
        for language in ("pt-br", "en"):
            page.evaluate(SHOW, [url, language])
            assert page.evaluate("document.documentElement.lang") == language, url
            try:
                # Colours are the same in both languages, and their rule is the slowest.
                assert_accessible(page, without=["color-contrast"] if language == "en" else [])
            except AssertionError as error:
                faults.append(f"{url} in {language}: {error}")
            if language == "pt-br":
                found = left_in_english(page) + page.evaluate(OUT_OF_THE_KEYBOARDS_REACH)
                faults += [f"{url}: {text}" for text in found]
    assert not faults, "\n".join(faults)
    assert len(addresses) > 90


def test_a_trip_is_checked_and_requested_by_keyboard_alone(office, open_page):
    page = open_page(reverse("trip"), user=office.carrier, phone=True)

    def tab_to(selector, then_press=None):
        for _stop in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") != "none", selector
                return then_press and page.keyboard.press(then_press)
        raise AssertionError(f"Tab never reaches {selector}")

    tab_to(".skip-link", "Enter")
    for field, place in (("origin", "TS-001:0"), ("destination", "TS-001:18")):
        tab_to(f"[name={field}]")
        page.keyboard.type(place)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert page.locator(".headline").inner_text().startswith("This truck may go")
    tab_to(".structure-group > summary", "Enter")
    assert page.get_by_role("link", name="GOOD").is_visible()
    with page.expect_navigation():
        tab_to(".outcome a.primary", "Enter")
    assert reverse("request-new") in page.url
