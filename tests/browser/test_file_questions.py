"""Files that leave something unsaid, and matrices that are pasted."""

import pytest
from playwright.sync_api import expect

from tests.browser.plots import (
    COMPILING,
    downloaded,
    open_explore,
    type_into,
    upload,
    wait_for_trace,
)


@pytest.mark.long
def test_a_table_of_shifts_is_asked_for_its_z_and_punctured_afterwards(page, tmp_path):
    (file := tmp_path / "shifts.txt").write_text("0 1 -1 2 0 -1\n3 -1 4 0 0 0\n-1 2 1 3 -1 0\n")
    page.goto("/match")
    upload(page, "File…", file)
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("3 -1 4 0 0 0")
    expect(dialog.get_by_label("Block size Z")).to_have_value("5")
    type_into(page, "file-answer", "many")
    expect(dialog).to_contain_text("not a number")
    type_into(page, "file-answer", "7")
    expect(page.locator(".matrix")).to_contain_text("21 checks on 42 bits", timeout=COMPILING)
    type_into(page, "punctured-0", "1-7")
    expect(page.locator("#length")).to_have_value("35")
    saved = downloaded(page, page.get_by_role("button", name="Download alist").click)
    assert "punctured columns: 1-7" in saved.read_text()


def test_a_curve_with_no_heading_is_asked_for_its_axis(page, tmp_path):
    (file := tmp_path / "digitised.csv").write_text("0.1,0.12\n0.6,0.08\n1.1,0.002\n")
    page.goto("/simulate")
    upload(page, "Overlay a file", file)
    page.get_by_label("The first column is").select_option("snr")
    page.get_by_role("button", name="Read the file").click()
    wait_for_trace(page, "ber-plot", "digitised.csv", "t.x[2] === 1.1 && t.y[2] === 0.002")


def test_a_pasted_channel_keeps_its_lines(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    open_explore(page, "mimo")
    page.evaluate("navigator.clipboard.writeText('H =\\n\\n 1.0e-01 *\\n\\n 5 + 8i\\n 18 + 3i\\n')")
    page.locator("#channel-0").select_text()
    page.keyboard.press("Control+v")
    page.keyboard.press("Enter")
    expect(page.locator("#channel-0")).to_have_value("0.5+0.8j; 1.8+0.3j")
