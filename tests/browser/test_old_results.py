"""Runs and designs that release 0.2.0 stored: they open, with a notice and a way to repeat them."""

import json
import secrets

import pytest
from playwright.sync_api import expect

from idma_core.jobs import Job
from idma_core.jobs.storage.store import JobStore
from tests.browser.plots import COMPILING
from tests.test_stored_formats import STORED


def store_for(page, server, data_folder, file):
    owner, store = secrets.token_hex(16), JobStore(data_folder / "jobs")
    job = Job.parse(json.loads((STORED / file).read_text())).replace(owner=owner)
    store._add_to_owner(job)
    store._write(job)
    page.context.add_cookies([{"name": "idma_browser", "value": owner, "url": server}])
    return store, owner


@pytest.mark.long
def test_an_old_run_says_that_it_may_be_wrong_and_one_click_repeats_it(page, server, data_folder):
    store, owner = store_for(page, server, data_folder, "run-of-0.2.json")
    page.goto("/simulate")
    expect(page.locator("#run-notice")).to_contain_text("these counts may be wrong")
    expect(page.locator("#run-counts tbody tr")).to_have_count(1)
    page.get_by_role("button", name="Run again").click()
    expect(page.locator(".job").first).to_contain_text("Stored run, again")
    expect(page.locator(".job").first).to_contain_text("Done", timeout=COMPILING)
    expect(page.locator("#run-notice")).to_be_hidden()
    assert [store.open(job).settings.graphs for job in store.owned_by(owner)] == [3, 2]


@pytest.mark.long
def test_an_old_design_says_so_too(page, server, data_folder):
    store_for(page, server, data_folder, "design-of-0.2.json")
    page.goto("/match")
    status = page.locator("#design-status")
    status.get_by_role("button", name="Open that scenario").click()
    expect(status).to_contain_text("Protograph codes of sum rate 1.031")
    expect(status).to_contain_text("these counts may be wrong")
    status.get_by_role("button", name="Use these codes").click()
    expect(page.locator("#matrix-cards")).to_contain_text("designed for n = 256")
    page.get_by_role("button", name="Run again").click()
    expect(status).not_to_contain_text("may be wrong")
    expect(page.get_by_role("button", name="Run again")).to_be_hidden()
