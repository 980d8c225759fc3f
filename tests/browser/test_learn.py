import re
import unicodedata

import pytest
from playwright.sync_api import expect

from pages.learn.lessons import LESSONS
from pages.learn.results import OnTheSpot
from tests.browser.plots import COMPILING, assert_accessible, wait_for_trace
from tests.browser.test_text_layout import faults_at_three_widths

# What each lesson reads at first, a key for its slider, and what it reads then.
READINGS = {
    "access": (r"2\.32 bits.* 1\.54", "Home", r"0\.32 bits"),
    "cancellation": (r"After 0 iterations, 3\d", "End", r"iterations, 0\.0% of"),
    "area": (r"(0\.685\d)\. .* \1", "End", r"(1\.05\d\d)\. .* \1"),
    "sic": (r"from 0\.50 to 0\.57", "End", r"at the one SNR ρ = 0\.50"),
    "tunnel": (r"BER of 0\.\d+ and the matched code has no", "End", r"\(3,6\) code has no errors"),
    "repetition": (r"4\.00 bits.* users stall", "End", r"1\.00 bits.* users decode"),
    "powers": (r"No SNR is enough.* 0 of the 3", "End", r"They need.* 2 of the 3"),
    "length": (r"n = 512, nine frames in ten decode from about (1\.75|2) dB", "Home", "n = 128"),
    "pilots": (r"^4 pilots alone give an NMSE of −1\d", "Home", r"^2 pilots alone .* of −2\.\d dB"),
    "map": (r"is 0\.1\d+ with the ESE and 0\.0\d+ with MAP", "Home", r"is 0\.0\d+ with the ESE"),
}


def answer(page, exercise, text):
    """Type an answer, and return the line that judges it."""
    field = page.get_by_label(f"Your answer to exercise {exercise}")
    field.fill(text)
    field.press("Enter")
    return page.locator("form.exercise").filter(has=field).get_by_role("status")


@pytest.mark.long
def test_every_lesson_is_live_and_legible_when_it_is_reached_by_next(page):
    page.goto("/learn")
    reading, faults = page.locator("#lesson-reading"), {}
    for name, lesson in LESSONS.items():
        if faults:
            page.get_by_role("link", name="Next:").click()
        expect(page.locator(".words h2")).to_have_text(lesson.title)
        page.wait_for_selector("#lesson-plot :is(.trace, .hm)", state="attached", timeout=COMPILING)
        assert_formulas_are_those_of(page, lesson)
        if name in READINGS:
            first, key, then = READINGS[name]
            expect(reading).to_contain_text(re.compile(first), timeout=COMPILING)
            expect(page.locator("#lesson-system")).to_contain_text(re.compile(r"code.* SNR"))
        if name in ("pilots", "map"):  # whose runs take their length from the scenario
            expect(reading).to_have_text(lesson.scene(lesson.slider.start, OnTheSpot()).reading)
        faults[name] = faults_at_three_widths(page)
        if name in READINGS:
            page.get_by_role("slider", name=lesson.slider.label).press(key)
            expect(reading).to_contain_text(re.compile(then), timeout=COMPILING)
    page.reload()
    expect(reading).to_contain_text(re.compile(then))
    assert {name: found for name, found in faults.items() if found} == {}


def assert_formulas_are_those_of(page, lesson):
    """Compares the first symbol of each formula that starts with a small Latin letter."""
    formulas = re.findall(r"\$+[^$]+\$+", lesson.text)
    expect(page.locator(".words mjx-container")).to_have_count(len(formulas))
    for i, formula in enumerate(formulas):
        if (letter := formula.strip("$\n")[0]).islower():
            glyph = page.locator(".words mjx-container").nth(i).locator("[data-c]").first
            italic = chr(int(glyph.get_attribute("data-c"), 16))
            assert unicodedata.normalize("NFKC", italic) == letter


@pytest.mark.long
def test_exercises_are_folded_checked_and_printed(visitor):
    visitor.goto("/learn?lesson=sum")
    wait_for_trace(visitor, "lesson-plot", "path")
    controls = visitor.locator("button, input, select, summary, [role=slider]").filter(visible=True)
    assert controls.count() - 1 <= 5  # one is the keyboard's way past the sidebar
    visitor.get_by_text("two exercises").click()
    expect(answer(visitor, "5a", "−0,45")).to_have_text("Right.")
    expect(visitor.get_by_text("so it gets a smaller share")).to_be_visible()
    expect(answer(visitor, "5b", "much")).to_contain_text("Type a number")
    expect(answer(visitor, "5b", "0.16 bits")).to_contain_text("Not yet")
    expect(visitor.get_by_text("bits can move")).to_be_hidden()
    assert_accessible(visitor)

    visitor.get_by_role("link", name="Print and hand out").click()
    visitor.evaluate("window.print = () => { document.title = 'printed' }; 0")
    visitor.get_by_role("button", name="Print").click()
    expect(visitor).to_have_title("printed")
    expect(visitor.get_by_text("bits can move")).to_be_hidden()
    visitor.get_by_role("button", name="With solutions").click()
    visitor.emulate_media(media="print")
    expect(visitor.get_by_text("0.152 bits can move")).to_be_visible(timeout=COMPILING)
    expect(visitor.get_by_role("navigation")).to_have_count(0)


@pytest.mark.long
def test_the_projector_view_follows_its_keys(visitor):
    visitor.goto("/learn?lesson=area")
    wait_for_trace(visitor, "lesson-plot", "ESE curve")
    visitor.get_by_role("button", name="Projector").click()
    title = visitor.locator(".slide-title")
    visitor.keyboard.press("PageDown")
    expect(title).to_have_text("5. Every path, one sum")
    wait_for_trace(visitor, "lesson-plot", "path")
    assert visitor.locator("#lesson-plot").bounding_box()["height"] > 500
    visitor.keyboard.press("ArrowUp")
    expect(visitor.locator("#lesson-setting")).to_have_text("Bend: 0.55")
    expect(visitor.locator(".words")).to_be_hidden()
    visitor.keyboard.press("t")
    expect(visitor.locator(".words")).to_be_visible()
    assert_accessible(visitor)
    visitor.keyboard.press("ArrowLeft")
    expect(title).to_have_text("4. Area equals rate")
    visitor.keyboard.press("Escape")
    expect(visitor.get_by_role("navigation", name="Lessons")).to_be_visible()


@pytest.mark.long
def test_a_link_of_the_first_release_opens_its_lesson_and_that_opens_the_tool(page):
    page.goto("/learn?lesson=6&at=0")
    moves = re.compile(r"by 0\.0\d dB, and the EXIT model by 0\.0\d dB")
    expect(page.locator("#lesson-reading")).to_contain_text(moves, timeout=COMPILING)
    page.get_by_role("link", name="full tool").click()
    expect(page.locator("#code-0")).to_have_value("(3,6)")


@pytest.mark.long
def test_the_papers_figures_are_computed_and_its_runs_start_unasked(page):
    page.goto("/learn?lesson=paper")
    table = page.locator("#paper-comparison")
    expect(table).to_contain_text("6.3948")
    found = {"Fig. 3": "0.1069", "Fig. 4": "Peaks", "Fig. 5": "tunnel", "Table I": "Algorithm 1"}
    for label, text in found.items():
        page.get_by_role("link", name=label).click()
        expect(table.locator("table")).to_contain_text(text, timeout=COMPILING)
    page.get_by_role("link", name="Fig. 8").click()
    wait_for_trace(page, "paper-0-plot", "Shannon limit")
    gap = table.locator("tr", has_text="DE gap")
    expect(gap).to_contain_text(re.compile(r"0\.4\s*0\.9\d"), timeout=COMPILING)
    wait_for_trace(page, "paper-0-plot", "All users")
    page.get_by_role("link", name="Fig. 7").click()
    wait_for_trace(page, "paper-1-plot", "Measured")
