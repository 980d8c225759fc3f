"""What leaves the pages for other tools: codes, and the Python lines that repeat a result."""

import io
import json
import zipfile

import numpy as np
from playwright.sync_api import expect

from idma_core import Scenario, User, load_preset, realise
from tests.browser.plots import COMPILING, downloaded, type_into, wait_for_trace


def python_of(page, plot):
    page.locator(f".card:has(#{plot}) button.export").click()
    page.get_by_label("Python lines").check()
    page.get_by_role("dialog").get_by_role("button", name="Save").click()
    lines = page.locator("#python-lines").inner_text()
    page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    names = {}
    exec(lines[: lines.index("idma.plot(")], names)
    return names


def test_one_button_gives_every_users_code(page):
    page.goto("/match#preset=5g")
    expect(page.locator(".codes table")).to_contain_text("1–8")
    archive = zipfile.ZipFile(downloaded(page, page.locator("#save-codes").click))
    assert {"user-1.mat", "user-8.npz", "user-8.alist"} <= set(archive.namelist())
    exported = np.load(io.BytesIO(archive.read("user-2.npz")))
    assert (exported["H"] == realise(load_preset("5g"), 1).H.toarray()).all()


def test_a_link_from_python_opens_and_its_run_and_sweep_are_repeated_in_python(page, server):
    scenario = Scenario(snr_db=3, length=400, users=[User(power=1, code="(3,6) + rep 2")] * 2)
    page.goto(scenario.link(f"{server}/simulate"))
    expect(page.locator("#run-snr_db")).not_to_have_value("", timeout=COMPILING)
    page.fill("#run-snr_db", "2, 3")
    page.fill("#run-frames", "30")
    page.click("#queue-run")
    expect(page.locator(".job.done")).to_be_visible(timeout=COMPILING)
    on_page = json.loads(downloaded(page, page.locator("#save-run").click).read_text())
    results = python_of(page, "ber-plot")["results"]
    assert results.scenario == scenario
    assert results.ber.tolist() == [point["ber"] for point in on_page["points"]]

    page.get_by_role("link", name="Plan").click()
    page.locator("#load-menu select").select_option("iterations")
    type_into(page, "sweep-values", "20, 50")
    page.click("#run-sweep")
    expect(page.locator("#sweep-status")).to_contain_text("Done", timeout=COMPILING)
    wait_for_trace(page, "sweep-plot", "IDMA")
    command = page.locator("#sweep-command").text_content()
    assert python_of(page, "sweep-plot")["results"].command == command
