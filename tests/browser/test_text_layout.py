"""No text overlaps or is cut off, on any page with any example. test_learn.py has the lessons."""

from pathlib import Path

import pytest

from idma_core import Scenario, User, load_preset
from idma_core.presets import PRESETS
from pages.phrases import scenario_name
from tests.browser.plots import COMPILING

FAULTS = Path(__file__).with_name("text_faults.js").read_text()
SCREENS = [(1920, 1080), (390, 844), (1366, 768)]
HUNDRED = Scenario(snr_db=0, users=[User(power=1, code="(3,6)", repeat=100)] * 100)
EXAMPLES = {name: load_preset(name) for name in PRESETS} | {"100 users": HUNDRED}
PLOTS_FIT = """() => [...document.querySelectorAll(".plot")].every((box) => {
    const size = box.querySelector(".js-plotly-plot")?._fullLayout;
    return !box.checkVisibility() || (Math.abs(size?.width - box.clientWidth) < 2
        && Math.abs(size.height - box.clientHeight) < 2);
})"""
IS_DRAWN = """(name) => document.getElementById("scenario-name").textContent === name
    && !document.querySelector("[data-stale]")"""


def faults_at_three_widths(page):
    """A fault counts if it lasts, since a result may arrive while the page is being measured."""
    found = []
    present = page.viewport_size["width"]  # which comes first, to save redrawing the plots
    for width, height in sorted(SCREENS, key=lambda screen: screen[0] != present):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(PLOTS_FIT)
        if faults := set(page.evaluate(FAULTS)):
            page.wait_for_timeout(1000)
            found += [f"{width} px: {fault}" for fault in page.evaluate(FAULTS) if fault in faults]
    return found


def test_the_check_sees_overlapping_and_clipped_text(visitor):
    visitor.set_content(
        '<p style="position: absolute">under</p><p style="position: absolute">over</p>'
        '<p style="margin-top: 90px; width: 20px; overflow: hidden">truncated</p>'
    )
    assert visitor.evaluate(FAULTS) == ['"truncated" is clipped', '"over" overlaps "under"']


@pytest.mark.long
@pytest.mark.parametrize("path", ["/", "/match", "/simulate", "/plan"])
def test_every_example_on_a_page(visitor, path):
    """Match waits for its tunnels. Other results are seen as far as they have come."""
    faults = {}
    for name, scenario in EXAMPLES.items():
        visitor.goto(scenario.link(path))
        visitor.wait_for_selector("main .js-plotly-plot", state="attached")
        visitor.wait_for_function(IS_DRAWN, arg=scenario_name(scenario))
        if path == "/match":
            drawn = "#tunnel-plot :is(.scatterlayer .trace, :text('own gains'))"
            visitor.wait_for_selector(drawn, state="attached", timeout=COMPILING)
        faults[name] = faults_at_three_widths(visitor)
    assert {name: found for name, found in faults.items() if found} == {}
