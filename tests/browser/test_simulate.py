import json
import math
import re

import pytest
from playwright.sync_api import expect

from idma_core import load_preset
from tests.browser.plots import COMPILING, open_preset, trace, type_into, upload, wait_for_trace
from tests.cli.test_paths import idma


def open_simulate(page, preset="two-users"):
    page.goto(f"/simulate#preset={preset}")
    expect(page.locator("#run-estimate")).to_contain_text(re.compile(r"time: \d"))


def queue(page, **fields):
    """Fill in the form and queue it; returns the new run's row."""
    before = page.locator(".job").count()
    if "iterations" in fields:  # which belong to the scenario's receiver
        type_into(page, "iterations", fields.pop("iterations"))
    for key, text in fields.items():
        page.locator(f"#run-{key}").fill(text)
    page.get_by_role("button", name="Queue run").click()
    expect(page.locator(".job")).to_have_count(before + 1)
    return page.locator(".job").first


def plotted(page, name):
    """The points of the last trace of that name."""
    expect(page.locator("#ber-plot .legend")).to_contain_text("All users")
    traces = page.evaluate("document.querySelector('#ber-plot .js-plotly-plot').data")
    trace = [trace for trace in traces if trace.get("name") == name][-1]
    return dict(zip(trace["x"], trace["y"], strict=True))


def test_a_queued_run_survives_a_reload_and_matches_the_command_line(page):
    open_simulate(page)
    wait_for_trace(page, "ber-plot", "Very long codes (DE)")
    type_into(page, "iterations", "60")
    expect(page.locator("#receiver-summary")).to_have_text("Receiver: 60 iterations")
    row = queue(page, snr_db="-2, 4", length="2000", frames="5")
    page.reload()
    expect(row).to_contain_text("Done", timeout=COMPILING)
    expect(page.locator("#run-snr_db")).to_have_value("-2, 4")
    expect(page.locator("#ber-plot")).to_contain_text("Shannon limit")
    expect(page.locator("#estimate-card")).to_be_hidden()  # the gains are known

    command = "simulate two-users --snr=-2,4 --length 2000 --frames 5 --iterations 60 --workers 1"
    output = idma(*command.split(), "--json").stdout
    failing, clean = json.loads(output)["points"]
    assert failing["ber"] > 0.01
    assert plotted(page, "All users") == {-2: failing["ber"], 4: None}
    assert plotted(page, "User 2")[-2] == failing["ber_by_user"][1]
    layout = page.evaluate("document.querySelector('#ber-plot .js-plotly-plot').layout")
    assert clean["ber"] == 0
    assert plotted(page, "No errors seen") == pytest.approx({4: 10 ** layout["yaxis"]["range"][0]})
    page.get_by_role("button", name="FER", exact=True).click()
    page.get_by_role("button", name="Eb/N0").click()
    ebn0_db = -2 - 10 * math.log10(load_preset("two-users").code_rates().sum())
    wait_for_trace(
        page, "ber-plot", "All users", f"t.y[0] === 1 && Math.abs(t.x[0] - {ebn0_db}) < 0.01"
    )
    expect(page.locator("#run-counts")).to_contain_text(f"{failing['ber']:.1e}")


@pytest.mark.long
def test_long_runs_wait_in_line_while_a_quick_one_passes(page, browser, server):
    open_simulate(page)
    endless = {"snr_db": "-2", "length": "2000", "frames": "1e6", "frame_errors": ""}
    queue(page, **endless)
    expect(queue(page, **endless)).to_contain_text("position 1", timeout=90_000)
    expect(queue(page, frames="2")).to_contain_text(re.compile(r"Two users \(3\).*Done"))

    with browser.new_context(base_url=server) as elsewhere:
        stranger = elsewhere.new_page()
        open_simulate(stranger)
        expect(stranger.locator("#run-list")).to_contain_text("none yet")

    second, first = page.locator(".job").nth(1), page.locator(".job").nth(2)
    first.get_by_role("button", name="Cancel").click()
    expect(first).to_contain_text("Cancelled")
    expect(second).to_contain_text("Running")
    second.get_by_role("button", name="Cancel").click()
    expect(second).to_contain_text("Cancelled")

    first.locator(".job-title").click()
    expect(page.locator("#run-caption")).to_contain_text("1,000,000 frames")
    page.once("dialog", lambda dialog: dialog.accept())
    first.get_by_role("button", name="Delete").click()
    expect(page.locator(".job")).to_have_count(2)


@pytest.mark.long
def test_wrong_input_is_explained_at_its_field_and_queues_nothing(page):
    open_simulate(page)
    page.locator("#run-snr_db").fill("high")
    page.locator("#run-frames").fill("0")
    page.get_by_role("button", name="Queue run").click()
    expect(page.locator(".field.snr_db")).to_contain_text("'high' is not a number")
    expect(page.locator(".field.frames")).to_contain_text("not 0")
    expect(page.locator("#run-list")).to_contain_text("none yet")


@pytest.mark.long
def test_the_form_shows_the_codes_own_length_when_a_file_names_another(page, tmp_path):
    scenario = load_preset("tdl-pilots").replace(length=2000)
    (tmp_path / "edited.json").write_text(scenario.model_dump_json())
    open_simulate(page)
    upload(page, "Open a file…", tmp_path / "edited.json")
    expect(page.locator("#length")).to_have_value("2,000")
    expect(page.locator("#run-length")).to_have_value("1728")
    expect(page.locator("#run-snr_db")).to_have_value(re.compile(r":[\d.]+:"), timeout=COMPILING)
    first, _, last = page.locator("#run-snr_db").input_value().split(":")
    assert float(last) - float(first) > 5


@pytest.mark.long
def test_snr_points_follow_a_preset_but_typed_ones_outlast_other_edits(page):
    open_simulate(page, "case-1")
    points = page.locator("#run-snr_db")
    expect(points).to_have_value("0.25:0.25:2")  # the limit is 0.113 dB
    points.fill("0.7, 1.0")
    expect(page.locator("#run-estimate")).to_contain_text("2 points")
    page.locator("#power-0").fill("1.5")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("#s1="))
    page.get_by_role("link", name="Explore").click()
    expect(points).to_have_count(0)
    page.get_by_role("link", name="Simulate").click()
    expect(points).to_have_value("0.7, 1.0")
    open_preset(page, "high-rate")
    expect(points).to_have_value("4.75:0.25:6.5")  # the limit is 4.626 dB

    length = page.locator("#run-length")
    open_preset(page, "5g")
    expect(length).to_have_value("4096")
    expect(length).to_be_disabled()
    open_preset(page, "case-1")
    expect(length).to_have_value("10000")


@pytest.mark.long
def test_a_run_is_named_extended_overlaid_followed_and_shared(page, browser, server):
    open_simulate(page, "case-1")
    expect(queue(page, snr_db="-1", length="2000", frames="2")).to_contain_text(
        "Done", timeout=COMPILING
    )
    page.fill("#run-name", "<b>Low</b> $x$")
    page.get_by_role("button", name="Rename").click()
    expect(page.locator(".job").first).to_contain_text("<b>Low</b> $x$")
    expect(queue(page, snr_db="0, 3", frames="3")).to_contain_text("Done")
    expect(page.locator("#run-caption")).to_contain_text("3 frames")
    page.fill("#run-more", "4")
    page.get_by_role("button", name="Extend").click()
    expect(page.locator("#run-counts tbody tr").last.locator("td").nth(1)).to_have_text("7")

    expect(page.locator("#run-command")).to_contain_text("--frames 7")
    _, *command = page.locator("#run-command").inner_text().split()
    output = idma(*command, "--json").stdout
    wait_for_trace(
        page, "ber-plot", "All users", f"t.y[0] === {json.loads(output)['points'][0]['ber']}"
    )
    wait_for_trace(page, "ber-plot", "Very long codes (DE)")
    page.locator("#compared-runs").click()
    page.get_by_role("option", name="Low").click()
    page.keyboard.press("Escape")
    expect(page.locator("#ber-plot .legend")).to_contain_text("<b>Low</b> x")  # set as maths

    wait_for_trace(page, "trajectory-field", "DE")
    assert trace(page, "trajectory-field", "Measured")["x"][-1] < 0.05
    page.locator("#trajectory-step [role=slider]").press("Home")
    wait_for_trace(page, "trajectory-exit", "Measured 2", "t.y.length === 1")

    with browser.new_context(base_url=server) as elsewhere:
        guest = elsewhere.new_page()
        guest.goto(page.locator("#run-link").get_attribute("href"))
        expect(guest.locator("#run-caption")).to_contain_text("7 frames")
        expect(guest.locator("#run-origin")).to_contain_text("only read")
        expect(guest.get_by_role("button", name="Extend")).to_be_disabled()
        guest.goto("/simulate?run=0123")
        expect(guest.locator("#ber-plot")).to_contain_text("deleted")
