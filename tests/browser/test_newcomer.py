"""What a teacher, an engineer and a researcher first come to do, and what anyone gets wrong."""

import json
import re

import pytest
from playwright.sync_api import expect

from idma_core import Ensemble, load_preset, load_scenario, simulate
from idma_core.formats.matrices.alist import format_alist
from idma_core.simulation import simulated_matrix
from tests.browser.conftest import serving
from tests.browser.plots import (
    COMPILING,
    assert_accessible,
    downloaded,
    exported,
    open_explore,
    settle,
    type_into,
    upload,
    wait_for_trace,
)
from tests.browser.test_simulate import queue
from tests.cli.test_paths import idma
from tests.formats.curves.test_tables import parse_ber_curve


@pytest.mark.long
def test_teaching_two_paths_one_sum_and_a_link_to_that_view(page):
    page.set_viewport_size({"width": 1024, "height": 768})
    open_explore(page)
    page.get_by_role("button", name="Pin this path").tap()
    page.get_by_role("button", name="1→2").tap()
    wait_for_trace(page, "field-plot", "path", "t.x[1] === 0")
    student = page.context.new_page()
    student.set_viewport_size({"width": 1024, "height": 768})
    student.goto(page.url)
    path, pin = (student.locator(f"#rate-table td:nth-of-type({i})") for i in (1, 2))
    expect(path.last).to_have_text("1.0000")
    expect(pin.last).to_have_text("1.0000")
    assert path.first.inner_text() != pin.first.inner_text()
    for part in ("#field-plot", "#region-plot", "#rate-table tfoot"):
        expect(student.locator(part)).to_be_in_viewport(ratio=1)


@pytest.mark.long
def test_checking_an_alist_for_three_users_in_five_clicks(page, browser, server, tmp_path):
    regular = load_preset("two-users").with_codes([Ensemble(variable={3: 1}, check={6: 1})] * 2)
    code, file = simulated_matrix(regular, 0, 4000, 1), tmp_path / "<i>mine.alist"
    file.write_text(format_alist(code))
    open_explore(page)
    page.get_by_role("link", name="Match").click()
    page.get_by_role("button", name="Add a user").click()
    expect(page.get_by_label("Code of all users")).to_be_visible()  # its row is now the first
    upload(page, "File…", file)
    expect(page.locator(".matrix")).to_contain_text("2,000 checks on 4,000 bits", timeout=COMPILING)
    type_into(page, "snr", "6 dB")
    expect(page.locator("#de-verdict")).to_contain_text("Does not decode", timeout=COMPILING)
    expect(page.locator("#answer")).to_contain_text("n = 4,000")

    assert len(page.url) < 1000
    with browser.new_context(base_url=server) as elsewhere:
        guest = elsewhere.new_page()
        guest.goto(page.url)
        expect(guest.locator(".matrix")).to_contain_text("<i>mine.alist")
        again = downloaded(guest, guest.get_by_role("button", name="Download alist").click)
        assert again.read_text() == file.read_text()


@pytest.mark.long
def test_research_from_a_rate_tuple_to_a_figure_that_repeats(page, tmp_path):
    open_explore(page)
    type_into(page, "user-count", "4")
    for k, power in enumerate("1359"):
        type_into(page, f"power-{k}", power)
    type_into(page, "snr", "3")
    expect(page.locator("#rate-table tfoot")).to_contain_text("1.5827")
    type_into(page, "target-rates", "0.10, 0.27, 0.44, 0.77")
    expect(page.locator("#target-message")).to_contain_text("Solved")
    page.get_by_role("link", name="Match").click()
    expect(page.locator("#design-status")).to_contain_text("A design finds")
    page.get_by_text("Design options").click()
    page.fill("#design-max_degree", "8")
    page.get_by_role("button", name="Algorithm 1").click()
    expect(page.locator(".rate").last).to_contain_text("0.7", timeout=COMPILING)
    page.get_by_role("link", name="Simulate these codes").click()
    expect(page.locator("#run-estimate")).to_contain_text(re.compile(r"time: \d"))
    run = queue(page, snr_db="2, 6", length="3000", frames="3", iterations="150")
    expect(run).to_contain_text("Done", timeout=COMPILING)
    wait_for_trace(page, "ber-plot", "No errors seen", "t.x.length === 1")

    assert "Bit error rate" in exported(page, "ber-plot", "tex").read_text()
    assert exported(page, "ber-plot", "png").read_bytes().startswith(b"\x89PNG")
    drawn = parse_ber_curve(exported(page, "ber-plot", "csv").read_bytes()).points
    results = tmp_path / "run.json"
    results.write_bytes(downloaded(page, page.locator("#save-run").click).read_bytes())
    _, *command = (
        page.locator("#run-command").inner_text().replace("run.json", str(results)).split()
    )
    repeated = json.loads(idma(*command, "--json").stdout)["points"]
    scripted = simulate(
        load_scenario(results), [2, 6], length=3000, frames=3, iterations=150
    ).points
    assert drawn == ((2, repeated[0]["ber"]),) == ((2, scripted[0]["ber"]),)

    upload(page, "Open results", results)
    expect(page.locator("#run-caption")).to_contain_text("from a file")
    assert downloaded(page, page.locator("#save-run").click).read_bytes() == results.read_bytes()


@pytest.mark.long
@pytest.mark.parametrize("path", ["/", "/match", "/simulate", "/layers"])
def test_empty_fields_and_extremes_leave_a_working_page(page, path):
    page.goto(path)
    type_into(page, "snr", "")
    expect(page.locator("#channel-message")).to_contain_text("The SNR is empty")
    for users, snr in (("64", "60"), ("1", "-30")):
        type_into(page, "user-count", users)
        type_into(page, "snr", snr)
        page.wait_for_function(f"idma.workspace.scenario.snr_db === {snr}")
        expect(page.locator(".users .entry tbody tr")).to_have_count(3 if users == "64" else 1)
        page.wait_for_function("!document.querySelector('[data-dash-is-loading=true]')")
    expect(page.locator("#page-message")).to_be_hidden()
    page.go_back()
    expect(page.locator("#snr")).to_have_value("60")
    page.go_forward()
    expect(page.locator("#snr")).to_have_value("-30")


@pytest.mark.long
def test_a_run_keeps_its_users_when_one_is_removed(page):
    page.goto("/simulate#preset=case-1")
    expect(page.locator("#run-estimate")).to_contain_text(re.compile(r"time: \d"))
    run = queue(page, snr_db="-1", length="2000", frames="1e6", frame_errors="")
    page.get_by_role("button", name="Remove user 3").click()
    expect(page.locator("#user-count")).to_have_value("2")
    wait_for_trace(page, "ber-plot", "User 3")
    run.get_by_role("button", name="Cancel").click()
    expect(run).to_contain_text("Cancelled")


@pytest.mark.long
def test_an_open_page_outlasts_a_restart_of_the_server(browser, tmp_path):
    with browser.new_context() as context:
        page = context.new_page()
        with serving(tmp_path) as address:
            page.goto(address)
            wait_for_trace(page, "region-plot", "achieved")
        type_into(page, "snr", "3")
        expect(page.locator("#channel-message")).to_contain_text("server does not answer")
        with serving(tmp_path, "--port", address.rpartition(":")[2]):
            page.keyboard.press("Enter")
            expect(page.locator("#rate-table tfoot")).to_contain_text("1.5827")


@pytest.mark.long
def test_axe_finds_nothing_serious_in_the_dark_with_every_fold_open(page):
    page.emulate_media(color_scheme="dark")
    ready = {
        "/#preset=mimo": "#rate-table table",
        "/match#preset=case-1": "#code-table table",
        "/simulate": "#run-estimate b",
        "/layers": "#split-table table",
        "/learn?lesson=idma": "mjx-container",
        "/learn?lesson=glossary": "dl",
        "/learn?lesson=paper": "#paper-comparison table",
    }
    for path, selector in ready.items():
        page.goto(path)
        page.wait_for_selector(selector)
        settle(page)
        assert_accessible(page)
