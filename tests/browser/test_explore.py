import math

import pytest
from playwright.sync_api import expect

from idma_core import load_preset, load_scenario
from tests.browser.plots import (
    drag,
    open_explore,
    open_preset,
    pixels,
    trace,
    type_into,
    wait_for_trace,
)


def test_the_rate_point_follows_a_dragged_vertex_and_the_sum_stays(page):
    open_explore(page)
    start = load_preset("two-users").vertices[1]
    before = trace(page, "region-plot", "achieved")["x"][0]
    drag(page, "field-plot", start, (0.1, 0.9), release=False)
    moved = load_preset("two-users").replace(path=[[1, 1], [0.1, 0.9], [0, 0]]).gaussian_rates()
    expect(page.locator("#live-table td").first).to_contain_text(f"{moved[0]:.4f}"[:4])
    expect(page.locator("#live-table tfoot td").first).to_have_text("1.0000")
    point = page.locator("#region-plot-live circle").bounding_box()
    centre = [point["x"] + point["width"] / 2, point["y"] + point["height"] / 2]
    assert centre == pytest.approx(pixels(page, "region-plot", *moved), abs=4)
    page.mouse.up()
    wait_for_trace(page, "region-plot", "achieved", f"t.x[0] < {before - 0.05}")
    expect(page.locator(".live-layer")).to_have_count(0)
    page.wait_for_url("**/#s1=*")
    page.reload()
    wait_for_trace(page, "field-plot", "path", "Math.abs(t.x[1] - 0.1) < 0.01")
    page.go_back()
    wait_for_trace(page, "field-plot", "path", f"t.x[1] === {start[0]}")


@pytest.mark.long
def test_a_vertex_is_added_dragged_and_removed(page):
    open_explore(page)
    page.get_by_role("button", name="Straight path").click()
    wait_for_trace(page, "field-plot", "path", "t.x.length === 2")
    drag(page, "field-plot", (0.5, 0.5), (0.8, 0.2))
    expect(page.locator("#vertex-1-0")).to_be_visible()
    wait_for_trace(page, "field-plot", "path", "Math.abs(t.x[1] - 0.8) < 0.01")
    page.mouse.dblclick(*pixels(page, "field-plot", 0.8, 0.2))
    wait_for_trace(page, "field-plot", "path", "t.x.length === 2")
    page.get_by_role("button", name="Undo").click()
    wait_for_trace(page, "field-plot", "path", "t.x.length === 3")


def test_a_sketch_that_doubles_back_stays_monotone(page):
    open_explore(page)
    page.get_by_role("button", name="Sketch").click()
    expect(page.locator("#field-hint")).to_contain_text("Draw")
    drag(page, "field-plot", (1, 1), (0.5, 0.9), (0.6, 0.5), (0.2, 0.6), (0.1, 0.1))
    expect(page.locator("#vertex-3-0")).to_be_visible()
    path = trace(page, "field-plot", "path")
    assert all(path[axis] == sorted(path[axis], reverse=True) for axis in "xy")


def test_dragging_the_rate_point_past_a_corner_gives_sic(page):
    open_explore(page)
    drag(page, "region-plot", (0.35, 0.65), (0.5, 0.3))
    wait_for_trace(page, "field-plot", "path", "t.x[1] === 1 && t.y[1] === 0")
    assert trace(page, "region-plot", "achieved")["x"] == pytest.approx([math.log2(4 / 3)])


@pytest.mark.long
def test_typed_rates_are_solved_or_explained(page):
    open_explore(page, "case-1")
    type_into(page, "target-rates", "0.15, 0.3, 0.55")
    expect(page.locator("#rate-table tbody tr").first).to_contain_text("0.1500")
    type_into(page, "target-rates", "0.1, 0.3, 0.5")
    expect(page.locator("#target-message")).to_contain_text("slack of 0.1")
    type_into(page, "target-rates", "0.19, 0.35, 0.1")
    expect(page.locator("#target-message")).to_contain_text("R1 + R2")


def test_bad_input_is_explained_beside_its_field_and_the_plots_stay(page):
    open_explore(page, "case-2")
    type_into(page, "power-1", "-1")
    expect(page.locator("#users-message")).to_contain_text("The power must be greater than 0")
    type_into(page, "vertex-2-1", "0.9")
    expect(page.locator("#vertices-message")).to_contain_text("rises")
    expect(page.locator("#rate-table tbody tr").first).to_contain_text("0.1500")
    open_preset(page, "case-3")
    expect(page.locator("#power-1")).to_have_value("2")
    expect(page.locator("#vertices-message")).to_be_hidden()


@pytest.mark.long
def test_quick_edits_all_count_and_survive_a_file(page, tmp_path):
    open_explore(page)
    page.fill("#snr", "3 dB")
    page.fill("#power-0", "1/2")
    page.get_by_role("button", name="Add a user").click()
    expect(page.locator("#power-2")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save").click()
    download.value.save_as(tmp_path / "saved.json")
    saved = load_scenario(tmp_path / "saved.json")
    assert (saved.snr_db, [user.power for user in saved.users]) == (3, [0.5, 2, 2])
    open_preset(page, "case-1")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open a file…").click()
    chooser.value.set_files(tmp_path / "saved.json")
    expect(page.locator("#power-0")).to_have_value("0.5")


def test_a_damaged_link_says_so_and_opens_the_example(page):
    page.goto("/#s1=eJyNUdFugzAM")
    expect(page.locator("#page-message")).to_contain_text("damaged")
    wait_for_trace(page, "region-plot", "achieved")
