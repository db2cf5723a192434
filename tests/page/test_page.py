"""The page in headless Chromium, and the Python example, against the debug build of the server.

With SCREENSHOTS=FOLDER it also saves pictures.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

TOP = Path(__file__).parents[2]
KEY = "page-key"
expect.set_options(timeout=60_000)


@contextmanager
def serving(folder, *flags):
    command = [TOP / "target/debug/viss", "--listen", "127.0.0.1:0", *flags]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.kill()


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), "--api-keys", KEY) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser, url):
    context = browser.new_context(
        viewport={"width": 1200, "height": 800}, permissions=["clipboard-read", "clipboard-write"]
    )
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith((url, "data:", "blob:")) or faults.append(request.url))
    page.goto(url)
    expect(page.locator("#example option")).to_have_count(24)
    page.fill("#key", KEY)
    yield page
    context.close()
    assert faults == []


def picture(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def test_a_diagram_is_drawn_for_the_chosen_variable(page):
    page.select_option("#example", "A diagram of the Lorenz system")
    page.click("#verify")
    expect(page.locator("#events")).to_contain_text("470/19")
    expect(page.locator("#reading")).to_contain_text("r, from 0 to 30")
    picture(page, "diagram")
    page.select_option("#upward", "z")
    expect(page.locator("#diagram")).to_have_attribute("src", re.compile("%3Ez%3C%2Ftext"))
    assert page.locator("#diagram").evaluate("image => image.decode().then(() => image.naturalWidth)") == 720
    page.fill("#vary", "r = 3..1")
    page.click("#verify")
    expect(page.locator("#error")).to_contain_text("the range is empty")


def test_a_diagram_is_a_job_too(url):
    import viss

    client = viss.Client(url, KEY)
    job = client.submit(["a + x - x^3"], vary={"a": (-1, 1)}, rates=True)
    diagram = job.result(timeout=60)
    assert [(own.roots, own.stable) for own in diagram.ranges] == [(1, 1), (3, 2), (1, 1)]
    assert job.progress == {"done": 100, "total": 100} and client.check(diagram)


def test_an_example_shows_its_claims_plot_and_boxes(page):
    page.select_option("#example", "DZ2")
    page.click("#verify")
    expect(page.locator(".statement")).to_contain_text("isolated real singular root of multiplicity 16")
    expect(page.locator("dd.proved")).to_have_count(4)
    expect(page.locator("h2").first).to_have_text("Inner box: 16 roots of your system")
    expect(page.locator("#result")).to_contain_text("Corank trace: 2 → 2 → 1 → 0")
    expect(page.locator("svg circle")).to_have_count(3 + 6 + 9 + 18)
    expect(page.locator("tr", has=page.get_by_role("rowheader", name="z")).first).to_contain_text(
        re.compile(r"\[-1[.0]*\d?, -[01]")
    )
    picture(page, "example")


def test_the_download_is_what_the_curl_line_gives(page):
    page.fill("#text", "# it's a $(comment)\n(x^2 - 2)^2\n1.414")
    page.click("#verify")
    with page.expect_download() as download:
        page.click("#download")
    page.click("#copy")
    expect(page.locator("#status")).to_have_text("Copied.")
    line = page.evaluate("navigator.clipboard.readText()")
    assert KEY not in line
    answer = subprocess.run(line, shell=True, env={"KEY": KEY}, capture_output=True, check=True).stdout
    assert answer == download.value.path().read_bytes()
    assert json.loads(answer)["summary"]["singular"] == 1


def test_a_dropped_file_is_verified(page):
    text = (TOP / "crates/viss-formats/tests/data/mth191.appended").read_text()
    make = "text => { const d = new DataTransfer(); d.items.add(new File([text], 'mth191')); return d; }"
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(make, text)})
    expect(page.locator("#points")).to_contain_text("18 distinct roots")
    expect(page.locator(".statement")).to_contain_text("multiplicity 4")
    page.get_by_role("button", name="Show point 0", exact=True).click()
    expect(page.locator(".statement")).to_contain_text("exactly one root")
    picture(page, "file")


def test_a_solve_can_be_sorted_filtered_and_chosen_from(page):
    page.select_option("#example", "No start")
    page.click("#solve")
    rows = page.locator("#roots tbody tr")
    expect(page.locator("#totals")).to_contain_text("exactly 18 distinct roots (27 with multiplicity)")
    expect(rows).to_have_count(18)
    for _ in range(2):
        page.get_by_role("button", name="Multiplicity").click()
    assert [row.locator("td").nth(3).inner_text() for row in rows.all()[:4]] == ["4", "4", "4", "1"]
    rows.nth(1).click()
    expect(page.locator("h2").first).to_have_text("Inner box: 4 roots of your system")
    picture(page, "solve")
    page.select_option("#filter", "Singular")
    expect(rows).to_have_count(3)


def test_a_region_is_drawn_with_its_roots_and_what_is_unresolved(page):
    for name, roots in [("In an interval", 5), ("Two curves that touch", 3)]:
        page.select_option("#example", name)
        page.click("#solve")
        expect(page.locator("#totals")).to_contain_text(f"exactly {roots} real roots in the region")
        expect(page.locator("#graph .root")).to_have_count(roots)
        assert page.locator("#graph path").first.get_attribute("d").count("M") > 100
        page.locator("#graph .root").nth(roots // 2).click()
        expect(page.locator("#roots [aria-current=true] td").first).to_have_text(str(roots // 2))
        picture(page, "page" if roots == 3 else "interval")
    page.fill("#text", "sqrt(x - cos(x)) = x - cos(x)")
    page.fill("#region", "real")
    page.press("#region", "Enter")
    expect(page.locator("#graph .unresolved")).to_have_count(1)
    expect(page.locator(".warning")).to_contain_text("Unresolved: x in")
    picture(page, "unresolved")


def test_the_main_button_solves_what_has_no_start_and_shows_the_question_first(page):
    page.fill("#text", "a = 2\ncos(x) = a*x")
    page.press("#text", "Control+Enter")
    expect(page.locator("#totals")).to_contain_text("exactly 1 real root")
    expect(page.locator("#reading dd")).to_have_text(["x", "a = 2", "cos(x) = a*x", "all real numbers"])
    assert page.locator("#reading").bounding_box()["y"] < page.locator("#totals").bounding_box()["y"]
    picture(page, "reading")
    page.fill("#text", "a^2 = 1; b = a; c = a; d = a; z = 5*a")
    page.click("#verify")
    expect(page.locator("#roots")).to_contain_text("z = -5")


def test_a_rectangle_is_drawn_in_the_plane(page):
    page.select_option("#example", "The spectrum of a delay equation")
    page.click("#verify")
    expect(page.locator("#totals")).to_contain_text("exactly 14 distinct complex roots")
    expect(page.locator("#reading")).to_contain_text("-40 ≤ Im z ≤ 40")
    expect(page.locator("#graph .root")).to_have_count(14)
    picture(page, "rectangle")


def test_closed_forms_periods_stretches_and_special_functions_are_shown(page):
    def ask(text, words):
        page.fill("#text", text)
        page.click("#verify")
        expect(page.locator("#totals")).to_contain_text(words)
        expect(page.locator("#graph .unresolved")).to_have_count(0)
        assert page.locator("#graph path").first.get_attribute("d").count("M") > 100

    ask("sin(x)^2 = 1", "repeat with the period")
    expect(page.locator("#exact")).to_have_text("x = pi/2")
    picture(page, "period")
    ask("abs(x) + abs(x - 1) = 1", "Every x in [0, 1]")
    expect(page.locator("#graph .stretch")).to_have_count(1)
    picture(page, "stretch")
    ask("ifelse(x < 4 or x > 9, besselj(0, x), gamma(x/4) - 1.1)\n0 <= x <= 12", "exactly 3 real roots")
    picture(page, "special")


def test_an_equation_with_named_parts_is_drawn(page):
    page.fill("#text", "(t := x*x; u := t + t; u*u - 4)\n-2 <= x <= 2")
    page.click("#verify")
    expect(page.locator("#graph .root")).to_have_count(2)
    assert page.locator("#graph path").first.get_attribute("d").count("M") > 100


def test_a_far_start_can_be_followed(page):
    page.fill("#text", "x^2 - 2\n0.1")
    page.check("#far")
    page.click("#verify")
    expect(page.locator(".statement")).to_contain_text("exactly one root")


def test_the_warning_that_names_thorough_can_be_followed(page):
    quadrature = """
        x1 + x3 + x5 + 2*x7 = 1
        x1*x2 + x3*x4 + 2*x5*x6 + 2*x7*x8 + 2*x7*x9 = 2/3
        x1*x2^2 + x3*x4^2 + 2*x5*x6^2 + 2*x7*x8^2 + 2*x7*x9^2 = 2/5
        x1*x2^3 + x3*x4^3 + 2*x5*x6^3 + 2*x7*x8^3 + 2*x7*x9^3 = 2/7
        x1*x2^4 + x3*x4^4 + 2*x5*x6^4 + 2*x7*x8^4 + 2*x7*x9^4 = 2/9
        x5*x6^2 + 2*x7*x8*x9 = 1/9
        x5*x6^4 + 2*x7*x8^2*x9^2 = 1/25
        x5*x6^3 + x7*x8*x9^2 + x7*x8^2*x9 = 1/15
        x5*x6^4 + x7*x8*x9^3 + x7*x8^3*x9 = 1/21
    """
    page.fill("#text", quadrature)
    page.click("#verify")
    expect(page.locator("#points")).to_contain_text("The option `thorough`")
    page.check("#thorough")
    page.click("#verify")
    expect(page.locator("#points")).to_contain_text("exactly 16")
    expect(page.locator("#points")).not_to_contain_text("thorough")


def test_a_long_list_is_shown_in_parts_and_a_mark_can_be_clicked(page):
    page.fill("#text", json.dumps({"equations": ["sin(pi*x)"], "points": [[k] for k in range(-150, 151)]}))
    page.click("#verify")
    expect(page.locator("#roots tbody tr")).to_have_count(200)
    page.click("#more")
    expect(page.locator("#roots tbody tr")).to_have_count(301)
    page.click("canvas", position={"x": page.locator("canvas").bounding_box()["width"] - 22, "y": 130})
    expect(page.locator("#roots [aria-current=true] td").nth(1)).to_have_text("x = 150")


def test_a_nearby_system_parameters_and_warnings_are_named(page):
    page.select_option("#example", "A rounded double root")
    page.click("#verify")
    expect(page.locator("summary").nth(1)).to_have_text("A nearby system, which is not yours")
    expect(page.locator("dd.proved").first).to_be_hidden()
    page.select_option("#example", "The critical point of van der Waals")
    page.click("#verify")
    expect(page.locator(".statement")).to_contain_text("For some values of T, p")
    picture(page, "parameters")
    page.fill("#text", "x - E\n2.7")
    page.click("#verify")
    expect(page.locator(".warning")).to_contain_text("Euler")


def test_by_keyboard_on_a_narrow_screen_with_the_key_asked_for(page):
    page.set_viewport_size({"width": 360, "height": 640})
    page.reload()
    expect(page.locator("#example option")).to_have_count(24)
    for key in ["Tab", "Tab", *["ArrowDown"] * 4, "Tab", "Control+Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#error")).to_contain_text("API key")
    page.keyboard.type(f"{KEY}\n")
    expect(page.locator(".statement")).to_contain_text("multiplicity 131")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    picture(page, "narrow")


def test_a_users_text_stays_text(page):
    markup = "<img src=x onerror=alert(1)>"
    page.fill("#text", json.dumps({"equations": ["x"], "point": [0], markup: 1}))
    page.click("#verify")
    expect(page.locator("#error")).to_contain_text(markup)
    page.fill("#text", json.dumps({"equations": ["x"], "points": [{markup: 1}]}))
    page.click("#verify")
    expect(page.locator("#result")).to_contain_text(markup)
    expect(page.locator("img")).to_have_count(0)


def test_the_viewer_shows_the_spec(page):
    page.get_by_role("link", name="API reference").click()
    expect(page.get_by_text("Verify one point")).to_be_visible()
    picture(page, "docs")


def test_the_python_example(tmp_path):
    with serving(tmp_path) as address:
        printed = subprocess.check_output([sys.executable, TOP / "examples/client.py", address], text=True)
    assert "multiplicity 3" in printed and "'distinct': 2" in printed
