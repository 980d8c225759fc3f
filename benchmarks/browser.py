"""In headless Chromium: the time to the first plot, and how closely a drag is followed.

The first plot is timed in a new profile, so nothing is cached, as the end of the last long frame of
the load, in which the plots are drawn. Playwright attaches only afterwards, since its debugger
doubles the time that Plotly's script takes to start. During the drag, a script moves the pointer on
every animation frame. All plots are drawn together, so one lag stands for them all.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import Request, urlopen

from playwright.sync_api import Browser, Playwright, sync_playwright

from ._server import warm_server

FIRST_PLOT_MS, FRAMES_A_SECOND, LAG_MS = 2000, 30, 100
_PLOTTED = "document.querySelector('#field-plot .scatterlayer .point') && performance.now()"
_LAST_LONG_FRAME = """new Promise(resolve => new PerformanceObserver(list => {
    const {startTime, duration} = list.getEntries().at(-1);
    resolve(startTime + duration);
}).observe({type: "long-animation-frame", buffered: true}))"""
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


def first_plot_ms(playwright: Playwright, address: str) -> float:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        flags = "--headless --no-sandbox --no-first-run --disable-background-networking"
        flags += " --disable-component-update --remote-debugging-port=0 --window-size=1366,768"
        program = shutil.which("chromium") or playwright.chromium.executable_path
        command = [program, *flags.split(), f"--user-data-dir={profile}", "about:blank"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as chromium:
            try:
                time.sleep(5)
                control = (
                    f"http://127.0.0.1:{Path(profile, 'DevToolsActivePort').read_text().split()[0]}"
                )
                urlopen(Request(f"{control}/json/new?{address}", method="PUT")).close()
                time.sleep(5)
                (context,) = playwright.chromium.connect_over_cdp(control).contexts
                (page,) = (page for page in context.pages if page.url.startswith(address))
                assert page.evaluate(_PLOTTED)
                return page.evaluate(_LAST_LONG_FRAME)
            finally:
                chromium.terminate()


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
        first = statistics.median([first_plot_ms(playwright, address) for _ in range(6)][1:])
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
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
