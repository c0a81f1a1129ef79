"""The command, and its page in a real browser."""

import http.client
import math
import shutil
import subprocess
import sys
from importlib.util import find_spec
from statistics import NormalDist
from urllib.parse import urlsplit

import pytest

import ot_slope

pytestmark = pytest.mark.skipif(not find_spec("shiny"), reason="shiny is not installed")
sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

TITLE = "<img src=x onerror=alert(1)></title><i>R & S</i>"
STATE = "<i>crushing</i>"
STUDY = f"""title = "{TITLE}"

[variables]
R = {{ mean = 10, sd = 1.5 }}
S = {{ mean = 6, sd = 2 }}

[model]
type = "formula"
limit_states."{STATE}" = {{ resistance = "R", load = "S" }}

[analysis]
samples = 20000
"""
PATIENCE = 60  # s; for a loaded machine
FORM = "[data-method=form] .beta"
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def exact_beta(mean_r=10, rho=0):
    """R − S is normal."""
    return (mean_r - 6) / math.sqrt(1.5**2 + 2**2 - 2 * rho * 1.5 * 2)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("explore") / "study.toml"
    path.write_text(STUDY, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def server(study):
    command = [sys.executable, "-m", "ot_slope", "explore", study, "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        yield process
        process.kill()


@pytest.fixture(scope="module")
def address(server):
    return server.stdout.readline().strip()


@pytest.fixture(scope="module")
def blank_page(server):
    """The browser starts while the server does."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("there is no chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser.new_page(permissions=["clipboard-read", "clipboard-write"])


@pytest.fixture(scope="module")
def opened(blank_page, address):
    """The page, and all that happens in it."""
    page = blank_page
    page.set_default_timeout(1000 * PATIENCE)
    events = {name: [] for name in ("console", "pageerror", "dialog", "request")}
    for name, seen in events.items():
        page.on(name, lambda event, seen=seen: seen.append(event))
    page.goto(address)
    page.wait_for_selector("body[data-state]")
    return page, events


@pytest.fixture
def page(opened):
    opened[0].click("#reset")
    return opened[0]


def enter(page, key, text):
    box = page.locator(f'[data-key="{key}"] [type=number]')
    box.fill(text)
    box.blur()


def fresh(page, part, selector):
    return page.inner_text(f"#{part}:not(.stale) {selector}")


def test_beta_follows_a_slider_and_stands_beside_the_pinned_one(page, study):
    page.click("#pin")  # which waits until every figure is up to date
    page.locator('[data-key="R.mean"] [type=range]').fill("11")
    page.wait_for_selector("body[data-state=done]")
    for method in ("fosm", "pem", "form"):
        assert page.inner_text(f"[data-method={method}] .beta") == f"{exact_beta(11):.2f}"
    assert page.inner_text(f"{FORM}.old") == f"{exact_beta():.2f}"
    pf = float(page.inner_text("[data-method=mc] .pf"))
    assert pf == pytest.approx(NormalDist().cdf(-exact_beta(11)), rel=0.15)
    assert page.inner_text("#summary dd") == page.inner_text("[data-method=mc] .beta")
    assert page.locator(".stale").count() == 0
    now, pinned = (image.get_attribute("src") for image in page.locator("#histograms img").all())
    assert now != pinned
    assert page.locator("#importance img, #space img").count() == 4
    page.set_viewport_size({"width": 380, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    page.click("#unpin")
    assert page.locator(".pinned, .old").count() == 0
    assert study.read_text(encoding="utf-8") == STUDY


def test_a_bad_value_gets_the_usual_message_and_the_page_lives_on(page):
    enter(page, "R.sd", "-1")
    page.wait_for_selector("body[data-state=error]")
    assert "variables.R.sd: must be at least 0" in page.inner_text("#error")
    assert page.locator(".part:not(.stale)").count() == 0
    assert page.is_disabled("#pin") and page.is_disabled("#copy")
    enter(page, "R.sd", "1.5")
    assert fresh(page, "methods", FORM) == f"{exact_beta():.2f}"
    assert page.is_hidden("#error")


def test_the_copied_case_loads_and_gives_the_same_beta(page, tmp_path):
    enter(page, "R.mean", "9")
    enter(page, "R ~ S", "0.5")
    assert fresh(page, "methods", FORM) == f"{exact_beta(9, 0.5):.2f}"
    page.click("#copy")
    page.wait_for_selector("#copy:text('Copied')")
    path = tmp_path / "with-case.toml"
    path.write_text(STUDY + page.evaluate("navigator.clipboard.readText()"), encoding="utf-8")
    rows = ot_slope.load(path).run().records()
    (row,) = (row for row in rows if (row["case"], row["method"]) == ("explored", "form"))
    assert row["beta"] == pytest.approx(exact_beta(9, 0.5))


def test_text_stays_text_and_nothing_comes_from_elsewhere(page, opened, address):
    assert STATE in fresh(page, "summary", "dl")
    assert page.title() == page.inner_text("h1") == TITLE
    assert page.locator("i, [onerror]").count() == 0
    events = opened[1]
    assert events["console"] == events["pageerror"] == events["dialog"] == []
    assert all(each.url.startswith((address, "data:")) for each in events["request"])


@pytest.mark.parametrize(
    ("path", "base", "welcome"), [("/", {}, 200), ("/websocket/", HANDSHAKE, 101)]
)
def test_a_foreign_host_or_origin_is_refused(address, path, base, welcome):
    own = urlsplit(address)
    assert own.hostname == "127.0.0.1"

    def status(**headers):
        connection = http.client.HTTPConnection(own.netloc, timeout=PATIENCE)
        connection.request("GET", path, headers=base | headers)
        found = connection.getresponse().status
        connection.close()
        return found

    assert status(Origin=f"http://{own.netloc}") == status(Host=f"localhost:{own.port}") == welcome
    foreign = f"elsewhere.example:{own.port}"
    assert status(Host=foreign) == status(Host=foreign, Origin=f"http://{foreign}") == 403
    for origin in (f"http://{foreign}", "null", "http://127.0.0.1"):
        assert status(Origin=origin) == 403
