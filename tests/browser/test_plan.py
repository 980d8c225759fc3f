import re

import pytest
from playwright.sync_api import expect

from tests.browser.plots import (
    COMPILING,
    open_preset,
    pixels,
    settle,
    trace,
    type_into,
    wait_for_trace,
)
from tests.browser.test_simulate import queue


@pytest.mark.long
def test_32_users_who_fail_at_equal_powers_get_an_allocation_and_a_ber_curve(page):
    page.goto("/match#preset=classic-convolutional")
    type_into(page, "length", "")
    type_into(page, "user-count", "32")
    expect(page.locator("#de-verdict")).to_contain_text("never clears", timeout=COMPILING)
    page.get_by_role("link", name="Plan", exact=True).click()
    type_into(page, "most_users", "2")
    page.get_by_role("button", name="Allocate", exact=True).click()
    expect(page.locator("#snr")).not_to_have_value("7", timeout=COMPILING)
    wait_for_trace(page, "power-plot", "users", "Math.max(...t.y) > 3")
    wait_for_trace(page, "clearing-plot", "users", "t.y[0] > t.y[31]")
    snr_db = float(page.locator("#snr").input_value())
    page.get_by_role("link", name="Simulate this scenario").click()
    expect(page.locator("#run-estimate")).to_contain_text(re.compile(r"time: \d"))
    points = f"{snr_db - 4}, {snr_db + 2}"
    run = queue(page, snr_db=points, length="65600", frames="1", iterations="60")
    expect(run).to_contain_text(re.compile(r"32 users, convolutional.*Done"), timeout=COMPILING)
    wait_for_trace(
        page, "ber-plot", "All users", "t.x.length === 2 && t.y[0] > 0.01 && t.y[1] < 1e-3"
    )


@pytest.mark.long
def test_a_point_of_the_load_chart_opens_its_scenario(page):
    page.goto("/plan#preset=classic-uncoded")
    type_into(page, "most_users", "3")
    expect(page.locator("#load-status")).to_contain_text(
        "enough for at least 3 users", timeout=COMPILING
    )
    wait_for_trace(page, "load-plot", "IDMA, equal powers", "t.x.length === 3")
    # The chart is drawn and resized after its text, so wait until the point holds still.
    hover_label, places = page.locator("#load-plot .hoverlayer"), []
    while len(places) < 2 or places[-1] != places[-2]:
        settle(page)
        drawn = trace(page, "load-plot", "IDMA, equal powers")
        places.append(pixels(page, "load-plot", drawn["x"][1], drawn["y"][1]))
    page.mouse.move(*places[-1])
    expect(hover_label).to_contain_text("2 users need")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#user-count")).to_have_value("2")


@pytest.mark.long
def test_the_number_that_fits_says_what_it_assumes_and_opens_just_that(page):
    page.goto("/plan#preset=two-users")
    type_into(page, "most_users", "4")
    page.get_by_role("link", name="Match").click()
    type_into(page, "code-all", "(3,6) + rep 4")
    type_into(page, "length", "2000")
    type_into(page, "snr", "-0.5")
    page.get_by_role("link", name="Plan", exact=True).click()
    status = page.locator("#load-status")
    expect(status).to_contain_text(
        "With very long codes and equal powers, your sum SNR of −0.5 dB is enough for 2 users. ",
        timeout=COMPILING,
    )
    status.get_by_role("button", name="at least 4 users").click()
    expect(page.locator("#load-message")).to_contain_text("the frame length was cleared")
    page.get_by_role("link", name="Match").click()
    expect(page.locator("#answer")).to_contain_text(re.compile(r"Decodes, with 0.0[0-3] dB"))


@pytest.mark.long
def test_a_result_is_shown_only_beside_its_scenario(page):
    page.goto("/plan#preset=two-users")
    type_into(page, "most_users", "2")
    page.get_by_role("button", name="Allocate", exact=True).click()
    status = page.locator("#allocation-status")
    expect(status).to_contain_text("very long codes decode", timeout=COMPILING)
    open_preset(page, "case-1")
    for _ in range(2):
        expect(status).to_contain_text("Your last allocation was for another scenario")
        expect(status).not_to_contain_text("dB")
        page.reload()
    status.get_by_role("button", name="Open that scenario").click()
    expect(status).to_contain_text("very long codes decode")
    status.get_by_role("button", name="Use these powers").click()
    expect(status.get_by_role("button")).to_have_count(0)
