"""The dialog answers the questions about a table's curves and about a typed code."""

from playwright.sync_api import expect

from tests.browser.plots import type_into, upload, wait_for_trace


def test_a_repeated_snr_is_asked_about_and_counts_get_intervals(page, tmp_path):
    file = tmp_path / "counts.csv"
    file.write_text("n,SNR,frame_errors,frames\n64,0,50,60\n64,1,50,400\n99,0,50,90\n99,1,5,900\n")
    page.goto("/simulate")
    upload(page, "Overlay a file", file)
    expect(page.get_by_role("dialog").get_by_label("Draw")).to_have_value("1")
    page.get_by_role("button", name="Read the file").click()
    wait_for_trace(page, "ber-plot", "n 99", "t.error_y.array.length === 2")


def test_a_typed_code_with_two_meanings_is_asked_about(page):
    page.goto("/match")
    type_into(page, "code-0", "(23,35)")
    expect(page.get_by_label("The code is")).to_have_value("conv(23,35)")
    page.get_by_role("button", name="Use this code").click()
    expect(page.locator("#code-0")).to_have_value("conv(23,35)")
