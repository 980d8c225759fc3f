"""In headless Chromium: the time to the first plot, and how closely a drag is followed.

The first plot is timed in a new profile, so nothing is cached. During the drag, a script moves the
pointer on every animation frame. All plots are drawn together, so one lag stands for them all.
"""

import shutil
import statistics
import sys

from playwright.sync_api import Browser, sync_playwright

from ._server import warm_server

FIRST_PLOT_MS, FRAMES_A_SECOND, LAG_MS = 2000, 30, 100
_PLOTTED = "document.querySelector('#field-plot .scatterlayer .point') && performance.now()"
_DRAG = """async ([x, y]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const [post, lags] = [idma.post, []];
    let oldest = null;  // the first move that no request has carried yet
    idma.post = async (...request) => {
        const since = oldest;
        oldest = null;
        const reply = await post(...request);
        if (reply.traces && since) frame().then(() => lags.push(performance.now() - since));
        return reply;
    };
    const start = performance.now();
    while (performance.now() - start < 3000) {
        const turn = (performance.now() - start) / 300;
        const at = {clientX: x + 15 * Math.cos(turn), clientY: y + 15 * Math.sin(turn)};
        oldest ??= performance.now();
        document.dispatchEvent(new PointerEvent("pointermove", {...at, isPrimary: true}));
        await frame();
    }
    return lags;
}"""


def first_plot_ms(browser: Browser, address: str) -> float:
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(address, wait_until="commit")
        return page.wait_for_function(_PLOTTED).json_value()


def drag_lags(browser: Browser, address: str, preset: str) -> list[float]:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.goto(f"{address}/#preset={preset}")
        page.wait_for_function(_PLOTTED)
        page.wait_for_timeout(3000)
        box = page.locator("#field-plot .point").last.bounding_box()
        at = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
        page.mouse.move(*at)
        page.mouse.down()
        return page.evaluate(_DRAG, at)


def main() -> bool:
    with warm_server() as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        first = statistics.median([first_plot_ms(browser, address) for _ in range(6)][1:])
        print(f"first plot: {first:.0f} ms (target {FIRST_PLOT_MS})")
        met = first <= FIRST_PLOT_MS
        for preset in ("two-users", "case-3", "mimo"):
            lags = drag_lags(browser, address, preset)
            rate, slow = len(lags) / 3, statistics.quantiles(lags, n=20)[-1]
            print(f"{preset}: {rate:.0f} frames a second, 95% within {slow:.0f} ms of the pointer")
            met = met and rate >= FRAMES_A_SECOND and slow <= LAG_MS
    return met


if __name__ == "__main__":
    sys.exit(not main())
