"""Every page, opened from disk in headless Chromium."""

import shutil
from urllib.parse import unquote, urldefrag

import pytest
from playwright.sync_api import sync_playwright

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PHONE, LAPTOP = {"width": 360, "height": 740}, {"width": 1280, "height": 800}

OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
SURVEY = """async () => {
    await document.fonts.ready;
    const all = selector => [...document.querySelectorAll(selector)];
    all("input").forEach(box => box.checked = true);
    all("details").forEach(details => details.open = true);
    const prose = document.body.cloneNode(true);
    prose.querySelectorAll("pre, code").forEach(code => code.remove());
    return {
        ids: all("[id]").map(node => node.id),
        links: all("a").map(link => link.href),
        raw: prose.textContent.match(/.{0,20}[\\\\$^_].{0,20}|&#?\\w+;/g),
        undescribed: all("svg:not([role=img][aria-label*=' '])").length,
        fonts: [...document.fonts].map(font => font.status),
        formulas: all("math").length,
    };
}"""


@pytest.fixture(scope="module")
def tab():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
        yield browser.new_page(offline=True)
        browser.close()


@pytest.fixture(scope="module")
def survey(book, tab):
    found, complaints, requests = {}, [], []
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("pageerror", lambda error: complaints.append(str(error)))
    tab.on("requestfailed", lambda request: complaints.append(request.url))
    tab.on("request", lambda request: requests.append(request.url))
    for path in sorted(book.folder.glob("*.html")):
        tab.goto(path.as_uri())
        page = found[path.as_uri()] = tab.evaluate(SURVEY) | {"overflow": 0}
        for size in (PHONE, LAPTOP):
            tab.set_viewport_size(size)
            page["overflow"] += tab.evaluate(OVERFLOW)
    return found, complaints, requests


def offenders(survey, fault):
    return {url.rsplit("/")[-1]: fault(page) for url, page in survey[0].items() if fault(page)}


def test_no_link_is_broken(survey):
    def is_broken(link):
        url, fragment = urldefrag(link)
        return url not in survey[0] or (fragment and unquote(fragment) not in survey[0][url]["ids"])

    assert not offenders(survey, lambda page: list(filter(is_broken, page["links"])))
    assert not offenders(survey, lambda page: len(page["ids"]) - len(set(page["ids"])))


def test_mathematics_is_typeset_in_the_books_own_font(survey):
    assert not offenders(survey, lambda page: page["raw"])
    assert not offenders(survey, lambda page: page["fonts"] != ["loaded"] or not page["formulas"])


def test_the_console_is_silent_and_nothing_is_fetched_from_elsewhere(book, survey):
    _, complaints, requests = survey
    assert not complaints
    assert not [url for url in requests if not url.startswith(book.folder.as_uri())]


def test_no_page_scrolls_sideways(survey):
    assert not offenders(survey, lambda page: page["overflow"])


def test_every_figure_has_alternative_text(survey):
    assert not offenders(survey, lambda page: page["undescribed"])


def test_the_graph_can_be_read_and_followed_on_a_phone(book, tab):
    tab.set_viewport_size(PHONE)
    tab.goto((book.folder / "index.html").as_uri())
    tab.evaluate("document.fonts.ready")
    spilling = """names => names
        .filter(name => name.offsetHeight > name.parentNode.offsetHeight + 8)
        .map(name => name.textContent)"""
    assert not tab.eval_on_selector_all(".graph a > span", spilling)
    tab.click("#stop-lemma_4_4 > span")
    tab.wait_for_url("**/lemma_4_4.html")
    assert tab.title().startswith("Lemma 4.4")


def test_pages_and_figures_follow_the_colour_scheme(book, tab):
    tab.goto((book.folder / "fact_4_1_i.html").as_uri())
    red_channels = """[getComputedStyle(document.body).backgroundColor,
        getComputedStyle(document.querySelector("svg g[id*=text] use")).fill]
        .map(colour => +colour.match(/\\d+/)[0])"""
    for scheme, direction in (("dark", -1), ("light", 1)):
        tab.emulate_media(color_scheme=scheme)
        paper, ink = tab.evaluate(red_channels)
        assert direction * (paper - ink) > 150
