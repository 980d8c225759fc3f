import http.client
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import serving
from tests.browser.plots import (
    COMPILING,
    downloaded,
    exported,
    open_explore,
    open_preset,
    type_into,
    upload,
    wait_for_trace,
)
from tests.browser.test_simulate import queue
from tests.formats.curves.test_tables import SIMULATOR_LOG


@pytest.mark.long
def test_matrices_are_turned_typed_and_drawn(page):
    open_explore(page)
    page.get_by_label("Channel", exact=True).select_option("mimo")
    page.get_by_role("slider", name="Angle").press("End")
    wait_for_trace(page, "region-plot", "dominant face", "Math.abs(t.x[0] - t.x[1]) < 1e-9")
    for field, text in {"snr": "5", "power-0": "3", "channel-0": "1, 0.5j; 0.2, 1"}.items():
        type_into(page, field, text)
    expect(page.locator("#transmit-0")).to_have_value("2")
    type_into(page, "channel-1", "0.6 − 0.3i; -0.8j")
    expect(page.locator("#rate-table tfoot")).to_contain_text("3.5874")
    expect(page.locator(".antennas")).to_contain_text("approximations")
    type_into(page, "receive", "17")
    expect(page.locator("#antennas-message")).to_contain_text("1 to 16")
    page.get_by_role("button", name="Draw").click()
    expect(page.locator("#rayleigh-seed")).to_have_value("1")
    expect(page.locator("#rate-table tfoot")).not_to_contain_text("3.5874")


def test_suggested_layers_are_used(page):
    page.goto("/layers#preset=case-1")
    page.locator("tr", has_text="Equal power").get_by_role("button").click()
    expect(page.locator("#layers-2")).to_have_value("4")
    type_into(page, "equal_users", "1, 1000")
    wait_for_trace(page, "sum-rate-plot", "K = 1000")


@pytest.mark.long
def test_exported_curves_and_tables_open_again(page, tmp_path):
    page.goto("/match#preset=case-1")
    before = page.locator("#code-1").input_value()
    wait_for_trace(page, "tunnel-plot", "DEC 1")
    curve, table = tmp_path / "curves.csv", tmp_path / "codes.tex"
    curve.write_bytes(exported(page, "tunnel-plot", "csv").read_bytes())
    table.write_bytes(downloaded(page, page.locator("#save-latex").click).read_bytes())
    upload(page, "File…", curve, row=1)
    expect(page.locator("#code-entry-message")).to_contain_text("estimate from the area")
    type_into(page, "code-rate-0", "0.0733")
    expect(page.locator("#exit-verdict")).to_contain_text("threshold is 0.05 dB", timeout=COMPILING)
    expect(page.locator("#de-verdict")).to_contain_text("no graph")
    open_preset(page, "case-2")
    upload(page, "Open a file…", table)
    expect(page.locator("#code-1")).to_have_value(before)


def test_a_curve_against_ebn0_is_overlaid_at_its_snr(page, tmp_path):
    (tmp_path / "log.txt").write_bytes(SIMULATOR_LOG)
    page.goto("/simulate#preset=high-rate")
    upload(page, "Overlay a file", tmp_path / "log.txt")
    wait_for_trace(
        page, "ber-plot", "log.txt", "Math.abs(t.x[0] - 1 - 10 * Math.log10(1.964)) < 1e-3"
    )


@pytest.mark.long
def test_behind_a_proxy_that_passes_on_only_its_prefix(browser, tmp_path):
    strays = []

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith("/class/idma/"):
                strays.append(self.path)
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            inner = http.client.HTTPConnection(address.removeprefix("http://"))
            inner.request(self.command, self.path, body, dict(self.headers))
            reply = inner.getresponse()
            self.send_response_only(reply.status)
            for header in reply.getheaders():
                self.send_header(*header)
            self.send_header("Connection", "close")
            self.end_headers()
            self.wfile.write(reply.read())
            return inner.close()

        do_POST = do_GET

    with (
        serving(tmp_path, "--prefix", "/class/idma") as address,
        ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy,
        browser.new_context() as context,
    ):
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        page = context.new_page()
        page.goto(f"http://127.0.0.1:{proxy.server_port}/class/idma/learn?lesson=3")
        page.get_by_role("link", name="full tool").click()
        type_into(page, "snr", "3")
        expect(page.locator("#rate-table tfoot")).to_contain_text("1.5827")
        open_preset(page, "case-1")
        page.get_by_role("link", name="Simulate").click()
        expect(page.locator("#run-snr_db")).to_have_value("0.25:0.25:2")
        run = queue(page, snr_db="5", length="2000", frames="1")
        expect(run).to_contain_text("Done", timeout=COMPILING)
        page.locator("#run-link").click()
        expect(page.locator("#run-caption")).to_contain_text("n = 2,000")
        proxy.shutdown()
    assert strays == []
