import re

import pytest
from playwright.sync_api import expect

from tests.browser.plots import COMPILING, type_into, upload, wait_for_trace
from tests.codes.kinds.test_matrix_code import HAMMING, alist


@pytest.mark.long
def test_the_estimate_is_flagged_and_de_gives_the_verdict(page):
    page.goto("/match#preset=case-1")
    expect(page.locator("#exit-verdict")).to_contain_text("artefact", timeout=COMPILING)
    expect(page.locator("#de-verdict")).to_contain_text("0.53 dB short", timeout=COMPILING)
    type_into(page, "snr", "1")
    page.get_by_role("link", name="Explore").click()
    page.get_by_role("button", name="1→2→3").click()
    page.get_by_role("link", name="Match").click()
    expect(page.locator("#de-verdict")).to_contain_text("0.47 dB to spare")
    tunnels = page.locator("#tunnel-plot")
    expect(tunnels).to_contain_text("3: open")
    expect(tunnels).not_to_contain_text("blocked")
    expect(tunnels).to_be_in_viewport(ratio=0.9)
    page.get_by_role("button", name="Drawn path").click()
    expect(tunnels).to_contain_text("1: blocked by")
    page.get_by_role("button", name="Adopt the path taken").click()
    expect(tunnels).to_contain_text("1: open", timeout=COMPILING)
    wait_for_trace(page, "track-plot", "DE", "t.x.at(-1) < 0.001")
    wait_for_trace(page, "density-plot", "Fit 3")
    page.get_by_role("link", name="Simulate these codes").click()
    expect(page.locator("#snr")).to_have_value("1")
    expect(page.locator("#queue-run")).to_be_visible()


@pytest.mark.long
def test_codes_are_pasted_picked_uploaded_or_refused(page, tmp_path):
    page.goto("/match")
    type_into(page, "code-0", "0.52x + 0.32x^2 + 0.16x^11 | x^2")
    expect(page.locator("#code-entry-message")).to_contain_text("0.16 at degree 12")
    type_into(page, "code-0", "0.52x + 0.32x^2 + 0.16x^11 | 2")
    expect(page.locator("#code-entry-message")).to_contain_text("must be above 0")
    page.get_by_label("Pick a code for user 2").select_option("(3,6)")
    expect(page.locator("#code-1")).to_have_value("(3,6)")
    type_into(page, "code-1", "rep 4")
    expect(page.locator("#repeat-1")).to_have_value("4")
    expect(page.locator("#code-1")).to_have_value("(3,6)")
    type_into(page, "code-1", "conv(7,5) and more")
    expect(page.locator("#code-entry-message")).to_contain_text("'and more' is not supported")
    (tmp_path / "h.alist").write_text(alist(HAMMING))
    upload(page, "File…", tmp_path / "h.alist")
    expect(page.locator("#code-entry-message")).to_contain_text("of rank 3", timeout=COMPILING)


@pytest.mark.long
def test_a_short_code_is_measured_unasked_and_never_shown_green_by_a_model(page):
    page.goto("/match")
    page.get_by_label("Pick a code for all users").select_option("5g k=64 n=512")
    type_into(page, "target", "FER 5%")
    answer = page.locator("#answer")
    expect(answer).to_contain_text(
        re.compile(r"n = 512 and FER 0.05, these codes need .* ±"), timeout=COMPILING
    )
    expect(answer).to_contain_text("Measured on", timeout=COMPILING)
    wait_for_trace(page, "loss-plot", "DE threshold")
    wait_for_trace(page, "loss-plot", "EXIT estimate")
    expect(page.locator("#de-verdict")).to_contain_text("Very long codes")
    expect(page.locator("main .verdict")).to_have_count(1)
    type_into(page, "snr", "-3")
    expect(answer).to_contain_text("not enough")


@pytest.mark.long
def test_a_design_decodes_lands_in_the_scenario_and_can_be_undone(page):
    page.goto("/match")
    before = page.locator("#code-0").input_value()
    page.get_by_text("Design options").click()
    page.fill("#design-max_degree", "many")
    page.get_by_role("button", name="More rate at my SNR").click()
    expect(page.locator("#design-problem")).to_contain_text("not a number")
    page.fill("#design-max_degree", "12")
    page.get_by_role("button", name="More rate at my SNR").click()
    expect(page.locator("#design-status")).to_contain_text("Design:")
    page.reload()
    expect(page.locator("#design-max_degree")).to_be_visible()
    expect(page.locator("#design-max_degree")).to_have_value("12")
    expect(page.locator("#code-0")).not_to_have_value(before, timeout=COMPILING)
    expect(page.locator("#answer")).to_contain_text("Decodes")
    page.get_by_role("button", name="Undo", exact=True).click()
    expect(page.locator("#code-0")).to_have_value(before)
