"""The real server and a real Chromium, shared by every browser test."""

import os
import re
import shutil
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)


@contextmanager
def serving(folder, *options):
    """The address, with no trailing slash, of `idma serve` on a free loopback port."""
    log = folder / "log.txt"
    environment = os.environ | {"IDMA_DATA_DIR": str(folder), "IDMA_WORKERS": "1"}
    environment["WEB_CONCURRENCY"] = "1"
    with log.open("w") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", "idma_core", "serve", "--port", "0", *options],
            env=environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        while not (found := re.search(r"http://127\.0\.0\.1:\d+", log.read_text())):
            assert process.poll() is None, log.read_text()
            time.sleep(0.1)
        try:
            urllib.request.urlopen(f"{found[0]}/healthz", timeout=120).close()
        except OSError:
            pytest.fail(f"The server did not answer:\n{log.read_text()}")
        yield found[0]
    finally:
        process.terminate()
        process.wait(60)
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    """The system's Chromium, or else the one that `playwright install chromium` fetched."""
    installed = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=next(installed, None), args=["--enable-unsafe-swiftshader"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, server):
    """A new visitor's tab; `page.goto("/")` opens the server. Console errors fail the test."""
    context = browser.new_context(
        base_url=server, viewport={"width": 1366, "height": 768}, has_touch=True
    )
    errors = []
    context.on("console", lambda message: message.type == "error" and errors.append(message.text))
    context.on("weberror", lambda event: errors.append(str(event.error)))
    context.on("request", lambda request: _is_local(request.url) or errors.append(request.url))
    yield context.new_page()
    context.close()
    assert not errors


def _is_local(url):
    return url.startswith(("http://127.0.0.1:", "blob:", "data:"))
