"""The page in a real browser."""

import shutil

import pytest
from support.reports import CASE, HOSTILE

sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

OVERFLOWING = """() => [...document.body.querySelectorAll('*')].filter(e => {
    const box = e.getBoundingClientRect(), spills = e.scrollWidth > e.clientWidth + 1;
    return box.left < 0 || box.right > innerWidth || (e.clientWidth > 0 && spills);
}).map(e => e.outerHTML.slice(0, 80))"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("there is no chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def opened(browser, hostile_report, tmp_path_factory):
    """The page, moved away from its figures, and all that happened as it loaded."""
    path = tmp_path_factory.mktemp("alone") / "report.html"
    shutil.copy(hostile_report / "report.html", path)
    # Without the page's own policy, so that only the escaping keeps the title inert.
    page = browser.new_page(offline=True, bypass_csp=True)
    events = {name: [] for name in ("console", "pageerror", "dialog", "request")}
    for name, seen in events.items():
        page.on(name, lambda event, seen=seen: seen.append(event))
    page.goto(path.as_uri())
    return page, events


def test_it_loads_without_an_error_or_a_request(opened):
    page, events = opened
    assert events["console"] == events["pageerror"] == []
    assert [r.url for r in events["request"] if not r.url.startswith("data:")] == [page.url]


def test_its_own_policy_blocks_none_of_it(browser, hostile_report):
    page, messages = browser.new_page(offline=True), []
    page.on("console", lambda message: messages.append(message.text))
    page.goto((hostile_report / "report.html").as_uri())
    assert messages == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_every_figure_is_there_and_loaded(opened, hostile_report):
    images = opened[0].evaluate("[...document.images].map(i => [i.naturalWidth, i.alt])")
    assert len(images) == len(list(hostile_report.glob("figures/*.svg"))) == 10
    assert all(width > 200 and description for width, description in images)


def test_a_hostile_title_is_inert(opened):
    page, events = opened
    assert page.title() == page.inner_text("h1") == HOSTILE
    assert page.locator("script, [onerror], i, h1 *").count() == 0
    assert events["dialog"] == []
    assert CASE in page.inner_text("#cases")


@pytest.mark.parametrize(("media", "width"), [("screen", 400), ("screen", 720), ("print", 670)])
def test_nothing_overflows(browser, hostile_report, crowded_page, media, width):
    page = browser.new_page(offline=True, viewport={"width": width, "height": 800})
    page.emulate_media(media=media)
    for path in (hostile_report / "report.html", crowded_page):
        page.goto(path.as_uri())
        assert page.evaluate(OVERFLOWING) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.close()
