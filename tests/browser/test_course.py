"""The static course, opened from a disk with the network off."""

import re

import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from idma_core.api import teaching
from idma_core.cli import app
from pages.learn.lessons import LESSONS
from tests.browser.plots import assert_accessible, drag, found_in, wait_for_trace
from tests.browser.test_learn import READINGS, answer
from tests.browser.test_text_layout import FAULTS


@pytest.mark.long
def test_the_course_works_from_a_disk_on_a_phone_and_a_projector(browser, tmp_path):
    folder = tmp_path / "my course"
    result = CliRunner().invoke(app, ["course", "-o", str(folder)])
    assert result.exit_code == 0, result.output
    assert sum(file.stat().st_size for file in folder.iterdir()) < 15_000_000
    assert teaching._MARK in (folder / "index.html").read_bytes()
    licences = (folder / "LICENCES.txt").read_text()
    assert "Apache License" in licences and licences.count("Permission is hereby granted") == 2

    with browser.new_context(offline=True, viewport={"width": 390, "height": 844}) as context:
        page, errors = context.new_page(), []
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith("http") and errors.append(sent.url))
        index = (folder / "index.html").as_uri()
        page.goto(index)
        expect(page.locator("footer")).to_contain_text("Li Ping and S. ten Brink")
        go_through_the_lessons(page)
        expect(page.locator(".worksheet [data-value]")).to_have_count(2 * len(LESSONS))

        page.set_viewport_size({"width": 1366, "height": 768})
        reading = page.locator("#lesson-reading")
        page.goto(f"{index}#lesson=map")
        page.get_by_text("Show the answer").click()
        floor = found_in(page, "#lesson-reading", r"(0\.\d+) with the ESE")
        expect(answer(page, "13a", floor)).to_have_text("Right.")
        expect(answer(page, "13b", "0")).to_contain_text("Not yet")
        assert_accessible(page)

        page.goto(f"{index}#lesson=4&at=0")  # a number of the first release
        page.get_by_role("button", name="Projector").click()
        page.keyboard.press("ArrowLeft")
        wait_for_trace(page, "lesson-plot", "path", "t.x[1] === 0.75")
        page.keyboard.press("Escape")
        page.reload()
        wait_for_trace(page, "lesson-plot", "path")
        drag(page, "lesson-plot", (0.75, 0.25), (0.01, 0.99))
        expect(reading).to_contain_text("0.2630 + 0.7370 = 1.0000")
        assert errors == []


def go_through_the_lessons(page):
    """Each lesson has its formulas and its plot, and reads as it does in the dashboard."""
    reading = page.locator("#lesson-reading")
    for name, lesson in LESSONS.items():
        expect(page.locator(".words h2")).to_have_text(lesson.title)
        formulas = re.findall(r"\$+[^$]+\$+", lesson.text)
        expect(page.locator(".words mjx-container svg")).to_have_count(len(formulas))
        page.wait_for_selector("#lesson-plot :is(.trace, .hm)", state="attached")
        assert page.evaluate(FAULTS) == [], name
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, name
        if name == "idma":  # it plays by itself, once it is in sight
            page.locator("#lesson-play").scroll_into_view_if_needed()
            expect(reading).to_contain_text("After 2 iterations")
        if name in READINGS:
            first, key, then = READINGS[name]
            expect(reading).to_contain_text(re.compile(first))
            page.get_by_role("slider", name=lesson.slider.label).press(key)
            expect(reading).to_contain_text(re.compile(then))
        page.get_by_role("link", name="Next:").click()
