"""The page while the server's replies are held back."""

import time

import numpy as np
import pytest
from playwright.sync_api import expect

from idma_core import Ensemble, MatrixCode
from idma_core.formats import format_alist
from tests.browser.plots import COMPILING, open_explore, type_into, upload


def hold(page, output=""):
    """Returns a function that lets the requests through, those held so far and all later ones.

    With an `output`, only the requests for it are held.
    """
    held, is_open, deadline = [], [], time.monotonic() + 60

    def pass_or_hold(route):
        if is_open or output not in route.request.post_data_json["output"]:
            route.continue_()
        else:
            held.append(route)

    page.route("**/_dash-update-component*", pass_or_hold)

    def release():
        while not held:  # a pattern that matches nothing would make the test idle
            page.wait_for_timeout(50)
            assert time.monotonic() < deadline
        is_open.append(True)
        for route in held:
            route.continue_()

    return release


@pytest.mark.parametrize("field", ["target-rates", "power-1", "snr"])
def test_a_late_reply_spares_the_field_being_typed_in(page, field):
    open_explore(page)
    before = page.locator("#rate-table").inner_text()
    release = hold(page)
    type_into(page, "snr", "3")
    page.wait_for_url("**#s1=*")
    page.click(f"#{field}")
    page.keyboard.press("Control+a")
    page.keyboard.type("0.")
    release()
    expect(page.locator("#rate-table")).not_to_have_text(before, use_inner_text=True)
    page.keyboard.type("19")
    expect(page.locator(f"#{field}")).to_have_value("0.19")


@pytest.mark.long
def test_a_verdict_fades_as_soon_as_it_is_out_of_date(page):
    page.goto("/match#preset=case-1")
    verdict = page.locator("#de-verdict")
    expect(verdict).to_contain_text("short", timeout=COMPILING)
    release = hold(page)
    type_into(page, "snr", "1")
    expect(verdict).to_have_css("opacity", "0.3")
    release()
    expect(verdict).to_contain_text("to spare")
    expect(verdict).to_have_css("opacity", "1")


@pytest.mark.long
def test_the_answer_stays_faded_when_the_sidebar_is_ahead_of_it(page):
    page.goto("/match#preset=case-1")
    answer = page.locator("#answer")
    expect(answer).to_contain_text("short", timeout=COMPILING)
    release = hold(page, "..answer.children")
    page.get_by_label("Channel", exact=True).select_option("rayleigh")
    expect(page.locator("#scenario-name")).to_contain_text("Rayleigh")
    expect(answer).to_contain_text("short")
    expect(answer).to_have_css("opacity", "0.3")
    release()
    expect(answer).to_have_css("opacity", "1")


@pytest.mark.long
def test_the_rank_of_a_large_upload_is_found_on_the_queue(page, tmp_path):
    graph = Ensemble(variable={3: 1}, check={6: 1}).realise(24_000, np.random.default_rng(1)).graph
    (tmp_path / "large.alist").write_text(format_alist(MatrixCode.from_graph(graph)))
    page.goto("/match")
    with page.expect_request("**/_idma/ready"):
        upload(page, "File…", tmp_path / "large.alist")
    expect(page.locator("#code-entry-message")).to_contain_text("12,000 checks", timeout=COMPILING)
