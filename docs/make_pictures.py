"""Draws the manual's pictures from a running product: `python -m docs.make_pictures`."""

import io
import re
import shutil
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from tests.browser.conftest import serving
from tests.browser.plots import open_explore, pixels, type_into, wait_for_trace

FOLDER, PATIENCE = Path(__file__).with_name("pictures"), 300_000


def picture(page: Page, part: str = "body") -> Image.Image:
    return Image.open(io.BytesIO(page.locator(part).screenshot())).convert("RGB")


def save(page: Page, name: str, part: str = "body") -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)
    picture(page, part).quantize(128).save(FOLDER / name, optimize=True)


def drag(page: Page) -> None:
    open_explore(page)
    page.wait_for_timeout(1000)
    page.mouse.move(*pixels(page, "field-plot", 0.6, 0.35))
    page.mouse.down()
    frames = []
    for turn in np.linspace(0, 2 * np.pi, 24, endpoint=False):
        x, y = np.array([0.5, 0.48]) + np.array([0.38, -0.38]) * np.sin(turn + 0.3)
        page.mouse.move(*pixels(page, "field-plot", x, y))
        page.wait_for_timeout(250)
        frames.append(picture(page))
    page.mouse.up()
    palette = frames[0].quantize(128)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(FOLDER / "drag.gif", save_all=True, append_images=rest, duration=130, loop=0)


def tasks(page: Page) -> None:
    page.goto("/match#preset=5g")
    page.get_by_label("Channel", exact=True).select_option("rayleigh")
    expect(page.locator("#advise-antenna")).to_be_visible(timeout=PATIENCE)
    expect(page.locator("#answer")).to_contain_text("Measured on", timeout=PATIENCE)
    save(page, "check.png")
    page.goto("/match#preset=short-2048")
    page.get_by_label("Compare with another").select_option(label="5G codes of the same rates")
    wait_for_trace(page, "comparison-plot", re.compile("^B: "), "t.y.some(Boolean)")
    page.wait_for_timeout(25_000)  # for the curves to sharpen
    save(page, "compare.png", "#comparison")
    page.goto("/plan#preset=classic-convolutional")
    type_into(page, "length", "")
    type_into(page, "user-count", "32")
    page.get_by_role("button", name="Allocate", exact=True).click()
    expect(page.locator("#snr")).not_to_have_value("7", timeout=PATIENCE)
    expect(page.locator("#load-status")).to_contain_text("enough", timeout=PATIENCE)
    page.locator("main").evaluate("main => main.scrollTo(0, 0)")
    save(page, "plan.png")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as data,
        serving(Path(data)) as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(base_url=address, viewport={"width": 1366, "height": 768})
        drag(tab)
        tasks(tab)
