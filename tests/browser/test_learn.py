import re

from playwright.sync_api import expect

from pages.learn.lessons import LESSONS
from tests.browser.plots import COMPILING, wait_for_trace

# What each lesson reads at first, a key for its slider, and what it reads then.
READINGS = [
    (r"After 0 iterations, 3\d", "End", r"iterations, 0\.0% have"),
    (r"= 0\.3333\. Rate by formula: 0\.3333", "End", r"= (1\.05\d\d)\. Rate by formula: \1"),
    (r"= 1\.0000", "Home", r"0\.2630 \+ 0\.7370 = 1\.0000"),
    (r"0\.50 and 0\.57", "End", r"0\.50 and 0\.50"),
    (r"\(3,6\): 0\.\d+; Matched: no errors", "End", r"\(3,6\): no errors"),
    (r"moves it by", "Home", r"by 0\.0\d dB, and the EXIT model by 0\.0\d dB"),
]


def test_every_lesson_is_live_and_opens_in_the_tool(page):
    page.goto("/learn")
    for lesson, (first, key, then) in zip(LESSONS, READINGS, strict=True):
        page.get_by_role("link", name=lesson.title).click()
        expect(page.locator(".words h2")).to_have_text(lesson.title)
        expect(page.locator("#lesson-reading")).to_contain_text(
            re.compile(first), timeout=COMPILING
        )
        formulas = re.findall(r"\$+[^$]+\$+", lesson.text)
        expect(page.locator(".words mjx-container")).to_have_count(len(formulas))
        # The first symbol of each formula that starts with a small Latin letter, in math italic.
        for i, formula in enumerate(formulas):
            if (letter := formula.strip("$\n")[0]).islower():
                glyph = page.locator(".words mjx-container").nth(i).locator("[data-c]").first
                expect(glyph).to_have_attribute("data-c", f"{0x1D44E + ord(letter) - 97:X}")
        page.get_by_role("slider", name=lesson.slider.label).press(key)
        expect(page.locator("#lesson-reading")).to_contain_text(re.compile(then), timeout=COMPILING)
    page.reload()
    expect(page.locator("#lesson-reading")).to_contain_text(re.compile(then))
    page.get_by_role("link", name="full tool").click()
    expect(page.locator("#code-0")).to_have_value("(3,6)")


def test_the_papers_figures_are_computed(page):
    page.goto("/learn?lesson=paper")
    table = page.locator("#paper-comparison")
    expect(table).to_contain_text("6.3948")
    found = {"Fig. 3": "0.1069", "Fig. 4": "Peaks", "Fig. 5": "tunnel", "Table I": "Algorithm 1"}
    for label, text in found.items():
        page.get_by_role("link", name=label).click()
        expect(table.locator("table")).to_contain_text(text, timeout=COMPILING)
    page.get_by_role("link", name="Fig. 6").click()
    page.get_by_role("button", name="Quick").click()
    expect(table).to_contain_text("Case 3, n = 10,000: Done", timeout=COMPILING)
    page.get_by_role("link", name="Fig. 7").click()
    wait_for_trace(page, "paper-3-plot", "Measured")
    page.get_by_role("link", name="Fig. 8").click()
    expect(table.locator("tr", has_text="DE gap")).to_contain_text(re.compile(r"0\.4\s*0\.9\d"))
