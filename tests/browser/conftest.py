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

from idma_core.jobs.storage.store import JobStore

expect.set_options(timeout=30_000)
# The advice's trials would keep a core busy throughout every visit to Match.
_WITHOUT_ADVICE = """{
    const send = window.fetch;
    window.fetch = (url, options) => String(options?.body).includes("trial-clock")
        ? Promise.resolve(new Response(null, { status: 204 })) : send(url, options);
}"""


@contextmanager
def serving(folder, *options):
    """The address, with no trailing slash, of `idma serve` on a free loopback port."""
    log = folder / "log.txt"
    environment = os.environ | {"IDMA_DATA_DIR": str(folder), "IDMA_WORKERS": "1"}
    environment |= {"WEB_CONCURRENCY": "1", "IDMA_NICE": "0"}  # or the tests would starve it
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
        deadline = time.monotonic() + 120
        while not _is_healthy(found[0]):
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield found[0]
    finally:
        process.terminate()
        process.wait(60)
    assert "Traceback" not in log.read_text(), log.read_text()


def _is_healthy(address):
    """It answers 503 until its dispatcher is up."""
    try:
        urllib.request.urlopen(f"{address}/healthz", timeout=60).close()
    except OSError:
        return False
    return True


@pytest.fixture(scope="session")
def data_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="session")
def server(data_folder):
    with serving(data_folder) as address:
        yield address


@pytest.fixture(autouse=True)
def no_jobs_left(data_folder):
    """A run that a test leaves behind would take a core from all later tests."""
    yield
    store = JobStore(data_folder / "jobs")
    for job in filter(None, map(store.get, store.queued_ids())):
        (store.withdraw if job.shared else store.cancel)(job.id, job.owner)


@pytest.fixture(scope="session")
def profile(server, tmp_path_factory):
    """The system's Chromium, or else the one that `playwright install chromium` fetched.

    Tests share its process and its cache of compiled scripts, which halves a page's time to load.
    """
    installed = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=next(installed, None),
            args=["--enable-unsafe-swiftshader", "--process-per-site"],
            base_url=server,
            viewport={"width": 1366, "height": 768},
            has_touch=True,
        )
        context.pages[0].goto("/healthz")  # which keeps the site's process alive
        yield context
        context.close()


@pytest.fixture
def browser(profile):
    """For the contexts of other visitors."""
    return profile.browser


@pytest.fixture
def visitor(profile, server, request):
    """A new visitor's tab; `goto("/")` opens the server. Console errors fail the test."""
    errors, tab = [], profile.new_page()
    forget = {"origin": server, "storageTypes": "cookies,local_storage"}
    profile.new_cdp_session(tab).send("Storage.clearDataForOrigin", forget)
    if not request.node.get_closest_marker("advice"):
        tab.add_init_script(_WITHOUT_ADVICE)
    tab.on("console", lambda message: message.type == "error" and errors.append(message.text))
    tab.on("pageerror", lambda error: errors.append(str(error)))
    tab.on("request", lambda sent: _is_local(sent.url) or errors.append(sent.url))
    yield tab
    for opened in profile.pages[1:]:
        opened.close()
    assert not errors


@pytest.fixture
def page(visitor):
    """The tab of someone who has opened the folds before."""
    folds = ["paths", "scenario", "vertices", "run", "inside", "receiver"]
    remember = f"for (const x of {folds}) localStorage.setItem(`idma-more-${{x}}`, 'open')"
    visitor.add_init_script(f"if (location.host) {remember}")
    return visitor


def _is_local(url):
    return url.startswith(("http://127.0.0.1:", "blob:", "data:"))
