"""Three people's first visits, from the first screen to what they came for."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.plots import (
    COMPILING,
    LONG_JOB,
    assert_accessible,
    drag,
    exported,
    found_in,
    open_explore,
    open_preset,
    settle,
    wait_for_trace,
)


def needed_db(page, limit):
    """The SNR that Match gives for FER 10⁻², once its Shannon limit meets the condition `limit`.

    The sidebar can name a new scenario while the last one's answer still stands, faded. The limit
    comes in one reply with the answer, and so tells whose it is.
    """
    wait_for_trace(page, "loss-plot", "Shannon limit", limit)
    number = found_in(page, "#answer", r"FER 10⁻², these codes need (\S+) ± ")
    return float(number.replace("−", "-"))


def test_a_newcomer_learns_what_idma_is_and_that_every_path_gives_one_sum(visitor):
    open_explore(visitor)
    expect(visitor.locator(".front-door")).to_contain_text("Drag the purple point")
    assert_accessible(visitor)
    visitor.get_by_role("link", name="See the idea").click()
    expect(visitor.locator(".words")).to_contain_text("multiple-access problem")
    wait_for_trace(visitor, "lesson-plot", "TDMA")
    visitor.get_by_role("link", name="Next: What IDMA is").click()
    expect(visitor.get_by_role("img", name="interleaver")).to_be_visible()
    reading, play = visitor.locator("#lesson-reading"), visitor.locator("#lesson-play")
    expect(play).to_have_text("Pause", timeout=COMPILING)  # it plays by itself
    expect(reading).to_contain_text("iterations, 0.0%")
    expect(play).to_have_text("Play")
    visitor.get_by_text("Show the answer").click()
    expect(visitor.get_by_text("Nothing would tell them apart")).to_be_visible()
    assert_accessible(visitor)

    visitor.get_by_role("link", name="Every path, one sum").click()
    expect(visitor.locator(".words")).to_contain_text("every path gives the same sum rate")
    wait_for_trace(visitor, "lesson-plot", "path", "t.x[1] === 0.75")
    drag(visitor, "lesson-plot", (0.75, 0.25), (0.01, 0.99))
    expect(reading).to_contain_text("0.2630 + 0.7370 = 1.0000")
    assert_accessible(visitor)


@pytest.mark.long
@pytest.mark.advice
def test_an_engineer_finds_the_snr_of_eight_5g_users_in_fading_in_three_actions(visitor):
    open_explore(visitor)
    visitor.get_by_role("link", name="Check my code").click()
    expect(visitor.locator("#scenario-name")).to_contain_text("Eight users with a 5G code")
    visitor.get_by_label("Channel", exact=True).select_option("rayleigh")
    expect(visitor.locator("#scenario-name")).to_contain_text("8 users, 5G (256, 2048)")
    before = needed_db(visitor, "t.x[0] > 0.1")  # without fading, the limit is 0 dB
    settle(visitor)
    assert_accessible(visitor)
    visitor.get_by_role("button", name="Add a receive antenna").click(timeout=COMPILING)
    expect(visitor.locator("#scenario-name")).to_contain_text("2 antennas")
    assert needed_db(visitor, "t.x[0] < -2") < before - 2.5
    expect(visitor.locator("#before-and-after")).to_contain_text("dB less, at the same rates")


@pytest.mark.long
@pytest.mark.advice
def test_the_5g_example_is_improved_by_1_db_at_its_own_rates_in_three_actions(visitor):
    visitor.goto("/match#preset=5g")
    expect(visitor.locator("#advise-design-gain")).to_contain_text("dB less", timeout=COMPILING)
    visitor.get_by_role("button", name="Design codes of these rates").click()
    expect(visitor.locator("#advice-status")).to_contain_text("Advised design")
    expect(visitor.locator("#code-0")).not_to_have_value(re.compile("5g"), timeout=LONG_JOB)
    expect(visitor.locator("#answer")).to_contain_text("Measured on", timeout=COMPILING)
    expect(visitor.locator("#before-and-after")).to_contain_text(
        re.compile(r"Before: 2\.[67]\d ± .* That is 1\.\d dB less, at the same rates")
    )
    visitor.get_by_role("button", name="Undo", exact=True).click()
    expect(visitor.locator("#code-0")).to_have_value("5g k=256 n=2048")
    expect(visitor.locator("#before-and-after")).to_have_count(0)


@pytest.mark.long
def test_a_student_designs_codes_compares_them_with_5g_and_saves_a_pdf(visitor):
    open_explore(visitor)
    visitor.get_by_role("link", name="Design codes").click()
    expect(visitor.locator("#length")).to_have_value("8,192")
    visitor.get_by_role("button", name="More rate at my SNR").click()
    # The whole search takes minutes, and its first codes can be used at once.
    expect(visitor.get_by_role("button", name="Use the best so far")).to_be_visible(
        timeout=COMPILING
    )
    visitor.get_by_role("button", name="Cancel").click()
    visitor.get_by_role("button", name="Use these codes").click()
    expect(visitor.locator("#code-0")).not_to_have_value(re.compile("5g"))
    visitor.get_by_label("Compare with another scenario").select_option(
        label="5G codes of the same rates"
    )
    needed = visitor.locator("#comparison tr", has_text="SNR needed").locator("b")
    expect(needed).to_have_text([re.compile(r"\d dB")] * 2, timeout=COMPILING)
    wait_for_trace(visitor, "comparison-plot", re.compile("^B: .*5G"), "t.y.some(Boolean)")
    rates = visitor.locator("#comparison tr", has_text="Sum rate").locator("td").all_inner_texts()
    assert rates[0][:4] == rates[1][:4]
    settle(visitor)
    assert_accessible(visitor)
    paper = exported(visitor, "comparison-plot").read_bytes()
    assert paper.startswith(b"%PDF") and b"/MediaBox [ 0 0 252 " in paper
    visitor.reload()
    visitor.get_by_role("button", name="Swap").click()
    expect(visitor.locator("#code-0")).to_have_value(re.compile("5g"))
    open_preset(visitor, "two-users")
