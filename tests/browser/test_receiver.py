"""The receiver's fold, as Match, Simulate and Plan use it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.plots import COMPILING, type_into, wait_for_trace
from tests.browser.test_simulate import open_simulate, queue


@pytest.mark.long
def test_pilots_chosen_in_the_fold_reach_every_page(page):
    page.goto("/match#preset=map-detector")
    expect(page.locator("#receiver-summary")).to_have_text("Receiver: MAP detector")
    type_into(page, "target", "FER 0.4")
    expect(page.locator("#answer")).to_contain_text("for an ideal receiver")
    expect(page.locator("#loss")).to_contain_text(
        re.compile("With the ESE, .* gains"), timeout=COMPILING
    )

    type_into(page, "pilots", "2")
    expect(page.locator("#more-receiver")).to_contain_text("fewer than the 3 users")
    type_into(page, "pilots", "200")
    expect(page.locator("#receiver-message")).to_contain_text("200 pilots are longer than their")
    expect(page.locator("#receiver-message")).to_be_in_viewport()
    type_into(page, "pilots", "4")
    expect(page.locator("#loss")).to_contain_text(
        re.compile("With known gains, .* loses"), timeout=COMPILING
    )
    expect(page.locator("#loss-plot")).to_contain_text("With known gains")

    page.get_by_role("link", name="Simulate", exact=True).click()
    expect(queue(page, snr_db="12", frames="20")).to_contain_text("Done", timeout=COMPILING)
    expect(page.locator("#run-caption")).to_contain_text("4 pilots with iterative estimation, MAP")
    wait_for_trace(page, "estimate-plot", "Sum SNR 12 dB", "t.y[1] < t.y[0]")
    expect(page.locator("#estimate-card")).to_be_visible()
    expect(page.locator("#run-counts")).to_contain_text("Passes")


@pytest.mark.long
def test_a_budget_reaches_the_verdict_and_the_load_chart_says_that_it_has_none(page):
    open_simulate(page)
    type_into(page, "iterations", "20")
    page.get_by_role("link", name="Match", exact=True).click()
    expect(page.locator("#exit-verdict")).to_contain_text("This is within 20 iterations")
    page.get_by_role("link", name="Plan", exact=True).click()
    expect(page.locator("#load-status")).to_contain_text("This chart is for the ideal receiver")
