"""Each story takes at most eight actions, counted in the comments."""

import json

import pytest
from playwright.sync_api import expect

from idma_core import load_preset
from tests.browser.plots import (
    COMPILING,
    LONG_JOB,
    downloaded,
    exported,
    pixels,
    settle,
    trace,
    type_into,
    upload,
    wait_for_trace,
)


def choose(page, name):
    page.get_by_role("combobox", name="Choose a ready-made sweep").select_option(name)


@pytest.mark.long
def test_two_users_get_a_plot_of_threshold_against_power_imbalance(visitor):
    visitor.goto("/plan#preset=two-users")  # 1
    choose(visitor, "imbalance")  # 2
    expect(visitor.locator("#sweep-status")).to_contain_text("for 12 points")
    wait_for_trace(visitor, "sweep-plot", "Shannon limit", "t.x.length === 12")
    type_into(visitor, "sweep-values", "0, 3, 9")  # 3
    visitor.get_by_role("button", name="Run", exact=True).click()  # 4
    expect(visitor.locator("#sweep-status")).to_contain_text("Done", timeout=COMPILING)
    wait_for_trace(visitor, "sweep-plot", "SIC (estimate)", "t.x.length === 3")
    drawn, limit = (trace(visitor, "sweep-plot", name) for name in ("IDMA", "Shannon limit"))
    assert drawn["x"] == [0, 3, 9] and drawn["y"][1] < min(drawn["y"][0], drawn["y"][2])
    assert all(low < own for low, own in zip(limit["y"], drawn["y"], strict=True))
    assert "IDMA_imbalance_db,IDMA_snr_db" in exported(visitor, "sweep-plot", "csv").read_text()
    assert exported(visitor, "sweep-plot", "pdf").read_bytes().startswith(b"%PDF")

    settle(visitor)
    visitor.mouse.move(*pixels(visitor, "sweep-plot", 9, drawn["y"][2]))
    expect(visitor.locator("#sweep-plot .hoverlayer")).to_contain_text("Imbalance 9 dB")
    visitor.mouse.down()
    visitor.mouse.up()
    expect(visitor.locator("#power-1")).to_have_value("7.9433")
    expect(visitor.locator("#sweep-status")).to_contain_text("Done")
    visitor.get_by_role("link", name="Match").click()
    expect(visitor.locator("#de-verdict")).to_contain_text(
        f"{drawn['y'][2]:.2f} dB".replace("-", "−")
    )


@pytest.mark.long
def test_twelve_fading_users_get_bler_curves_and_the_number_that_fits(page, tmp_path):
    fading = {"model": "rayleigh", "coherence": "frame", "receive_antennas": 2}
    system = load_preset("tdl-pilots").replace(name="", fading=fading, pilots=None, snr_db=7)
    (tmp_path / "twelve.json").write_text(json.dumps(system.to_json()))
    page.goto("/plan")  # 1
    upload(page, "Open a file", tmp_path / "twelve.json")  # 2
    expect(page.locator("#user-count")).to_have_value("12")
    page.get_by_label("Unit of the SNR").select_option("user_snr")  # 3
    type_into(page, "target", "BLER 10%")  # 4
    choose(page, "snr")  # 5
    expect(page.locator("#sweep-controls")).to_contain_text("Error rate")
    type_into(page, "sweep-values", "-8, -4, 0")  # 6
    page.get_by_role("button", name="Run", exact=True).click()  # 7
    expect(page.locator("#sweep-status")).to_contain_text("Done", timeout=LONG_JOB)
    plot = page.locator("#sweep-plot")
    for label in ("Block error rate", "SNR per user (dB)", "Individual outage", "TDMA (estimate)"):
        expect(plot).to_contain_text(label)
    idma, sic, outage = (trace(page, "sweep-plot", x) for x in ("IDMA", "SIC", "Individual outage"))
    assert idma["x"] == sic["x"] == [-8, -4, 0]
    assert outage["y"][0] < idma["y"][0] < sic["y"][0]
    assert idma["y"][1] < 0.1  # so twelve fit at the scenario's SNR, which is −3.8 dB for each
    answer = page.locator("#users-that-fit strong")
    expect(answer).to_contain_text("users fit", timeout=COMPILING)
    assert 12 <= int(answer.inner_text().split()[0]) <= 30

    page.locator("#more-sweep summary").click()
    saved = json.loads(downloaded(page, page.locator("#save-sweep").click).read_text())
    expect(page.locator("#sweep-command")).to_have_text(saved["command"])
    page.get_by_label("What to find").select_option("users")
    expect(page.locator("#sweep-controls")).to_contain_text("Users that fit against")
