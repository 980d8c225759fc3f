"""Many users, with the codes that people build."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.plots import COMPILING, open_preset, type_into, wait_for_trace


@pytest.mark.long
def test_twelve_5g_users_from_the_first_screen_to_a_ber_curve_in_seven_actions(visitor):
    page = visitor
    page.goto("/")
    type_into(page, "user-count", "12")
    type_into(page, "power-all", "1")
    page.get_by_role("link", name="Match").click()
    page.get_by_label(re.compile("Pick a code for (all users|users 1–12)")).select_option(
        "5g k=256 n=2048"
    )
    expect(page.locator("#code-entry-message")).to_contain_text("base graph 2 with Z = 32")
    page.get_by_role("textbox", name=re.compile("Repetition of (all users|users 1–12)")).fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#length")).to_have_value("4,096")
    expect(page.locator("#de-verdict")).to_contain_text(
        re.compile(r"threshold is \d"), timeout=COMPILING
    )
    page.get_by_role("link", name="Simulate these codes").click()
    expect(page.locator("#run-estimate")).to_contain_text(re.compile(r"time: \d"))
    page.get_by_role("button", name="Queue run").click()
    wait_for_trace(page, "ber-plot", "All users", "t.y[0] > 0")
    expect(page.locator("#run-caption")).to_contain_text("n = 4,096")
    page.locator(".job").get_by_role("button", name=re.compile("Cancel|Delete")).click()


@pytest.mark.long
def test_a_classic_system_is_one_row_with_a_predicted_curve(page):
    page.goto("/match")
    open_preset(page, "classic-convolutional")
    expect(page.locator("#de-verdict")).to_contain_text("interference clears", timeout=COMPILING)
    wait_for_trace(page, "prediction-plot", "Single user")
    expect(page.locator("#code-table tbody tr")).to_have_count(1)
    expect(page.locator("#tunnel-plot")).to_contain_text("Users 1–16")
    type_into(page, "repeat-0", "2.5")
    expect(page.locator("#users-message")).to_contain_text("not a whole number")
    page.get_by_role("button", name="List each user").click()
    type_into(page, "code-1", "wifi n=648 rate=1/2")
    type_into(page, "code-2", "5g k=256 n=512")
    expect(page.locator("#code-entry-message")).to_contain_text("Multiples of 41,472 fit")
